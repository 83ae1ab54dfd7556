const {h, mount, send} = window.nullsector

// A number stays on one line with its unit.
const QUANTITY = /(−?[\d.,]+ (?:dB|λ|[µmc]?m)(?![a-z]))/
const unbroken = (text) => text.split(QUANTITY).map((part, place) => (place % 2 ? h("span.whole", {}, part) : part))

export function render(context) {
  const {model} = context
  const offer = (spec) => h("button.offer", {onclick: () => send(model, {offer: spec.id})}, spec.label)

  function wayOut(spec) {
    const show = () => window.dispatchEvent(new CustomEvent("nullsector-show", {detail: spec.shows}))
    return spec.id ? offer(spec) : h("button.offer", {onclick: spec.shows ? show : () => send(model, spec.message)}, spec.label)
  }

  const figure = ({label, value, note, offer: action}) =>
    h("div.figure", {}, h("dt", {}, label), h("dd.value", {}, value), action && h("dd.action", {}, offer(action)),
      h("dd.note", {}, note || "\u00a0"))

  const dot = (colour) => h("span.dot", {style: `background: ${colour}`})

  const bar = ({title, note, shares}) => h("section.budget", {"aria-label": title},
    h("header", {}, h("h2", {}, title), h("span", {}, note)),
    h("div.shares", {"aria-hidden": "true"}, shares.map(({label, fraction, colour}) =>
      h("span", {title: label, style: `width: ${100 * fraction}%; background: ${colour}`}))),
    h("ul", {}, shares.map(({label, fraction, value, colour}) =>
      h("li", {}, dot(colour), `${label} `, h("strong", {}, `${Math.round(100 * fraction)}%`), ` (${value})`))))

  function offerLines(offers) {
    const lines = []
    for (const spec of offers) {
      if (spec.reason || lines.length === 0) lines.push(h(spec.warns ? "p.warns" : "p", {}, unbroken(spec.reason)))
      if (spec.label) lines.at(-1).append(" ", offer(spec))
    }
    return lines
  }

  function row({cells, colour, offer: action}, columns) {
    const rest = cells.slice(1).map((cell, index) => {
      const last = index === cells.length - 2 && cells.length < columns
      return h(last ? "td.prose" : "td", {colspan: last && columns - cells.length + 1}, unbroken(cell))
    })
    return h("tr", {}, h("th", {scope: "row"}, colour && dot(colour), cells[0]), rest, action && h("td", {}, offer(action)))
  }

  const table = ({title, header, rows}) => h("section.table", {tabindex: 0, "aria-label": title, style: `--columns: ${header.length}`},
    h("table", {}, h("caption", {}, title),
      header.some(Boolean) && h("thead", {}, h("tr", {}, header.map((cell) => h("th", {scope: "col"}, cell)))),
      h("tbody", {}, rows.map((each) => row(each, header.length)))))

  function pinRow([[name, number, colour], cells]) {
    const act = (label, message) => h("button", {"aria-label": `${label} ${name}`, onclick: () => send(model, message)}, label)
    return h("tr", {}, h("th", {scope: "row"}, colour && dot(colour), name), cells.map((cell) => h("td", {}, cell)),
      h("td", {}, number && [act("Restore", {restore: number}), act("Remove", {unpin: number})]))
  }

  const pins = ({header, rows}) => h("section.table", {tabindex: 0, "aria-label": "Pinned designs"},
    h("table", {},
      h("thead", {}, h("tr", {}, ["Design", ...header].map((cell) => h("th", {scope: "col"}, cell)), h("td"))),
      h("tbody", {}, rows.map(pinRow))))

  const parts = {
    figures: [h("dl.figures"), (figures) => figures.map(figure)],
    problem: [h("div.problem", {role: "alert"}), ({text, buttons, stale}) =>
      [h("p", {}, stale && h("strong", {}, "The plots are out of date. "), text), ...buttons.map(wayOut)]],
    sentence: [h("p.sentence"), unbroken],
    offers: [h("div.offers"), offerLines],
    warnings: [h("ul.warnings"), (warnings) => warnings.map((text) => h("li", {}, unbroken(text)))],
    pins: [h("div.pins"), (content) => [pins(content)]],
    bars: [h("div.bars"), (bars) => bars.map(bar)],
    tables: [h("div.tables"), (tables) => tables.map(table)],
  }
  const shown = {}

  mount(context, (content) => {
    // A long job shows its first figures well before it ends. They take the place of "Loading".
    if (content.figures?.length) document.documentElement.dataset.hasFigures = "true"
    for (const [name, [element, draw]] of Object.entries(parts)) {
      const value = content[name]
      // Offers come after the curves. The old ones keep their place meanwhile, so the plots do not jump.
      element.inert = name === "offers" && content.working && value?.length === 0
      if (element.inert) continue
      // Untouched parts keep their elements, and with them the keyboard's focus.
      if (JSON.stringify(value ?? null) === shown[name]) continue
      shown[name] = JSON.stringify(value ?? null)
      element.hidden = value == null || value.length === 0
      element.replaceChildren(...(element.hidden ? [] : draw(value)))
    }
  })
  return h("div.parts", {}, Object.values(parts).map(([element]) => element))
}
