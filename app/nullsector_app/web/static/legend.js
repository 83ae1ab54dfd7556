// The parts of a legend, which Bokeh's plots and the scenes share.
Object.assign(window.nullsector, (() => {
  const {h} = window.nullsector
  const minus = (number) => String(number).replace("-", "−")

  // A button that shows or hides a series.
  const legendEntry = ([label, colour, style], isShown, onclick) =>
    h("button", {"aria-pressed": String(isShown), title: "Show or hide", onclick},
      h(`span.swatch.${style}`, {style: `color: ${colour}`}), label)

  const colourScale = ({label, low, high, colours}) =>
    h("span.scale", {}, `${label}  ${minus(low)}`, h("span.ramp", {style: `background: linear-gradient(to right, ${colours})`}), minus(high))

  return {minus, legendEntry, colourScale}
})())
