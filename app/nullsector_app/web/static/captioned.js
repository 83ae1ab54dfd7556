const {h, mount, pointing, legendEntry, colourScale} = window.nullsector

// If the page resizes while a screen's plots are still being built, Bokeh measures plots that have
// no layout yet, and throws. It lays everything out once they are built, so that pass can be skipped.
window.nullsector.waitsForPlots ??= (() => {
  const {prototype} = Bokeh.require("models/layouts/layout_dom").LayoutDOMView
  const layOut = prototype.compute_layout
  const isBuilding = (view) => (view.frame ? view.layout == null : view.child_views?.some(isBuilding))
  prototype.compute_layout = function () {
    if (!isBuilding(this)) layOut.call(this)
  }
  return true
})()

// At every paint Bokeh writes each renderer's style sheet again, and the browser then works out the
// styles anew, several times a plot. That was a third of a paint, and the text seldom differs.
window.nullsector.keepsStyles ??= (() => {
  // A release of Bokeh without this class is only slower.
  const prototype = Bokeh.require("core/dom").InlineStyleSheet?.prototype ?? {}
  const write = prototype._update
  prototype._update = function (css) {
    if (css !== this.css) write.call(this, css)
  }
  return true
})()

export function render(context) {
  const {model} = context
  const title = h("h2")
  const legend = h("div.legend")
  const canvas = h("div.canvas", {role: "group"}, model.get_child("figure"))

  let latest = null
  pointing(canvas, model.figure, () => latest)

  mount(context, (caption) => {
    latest = caption
    const focused = legend.getRootNode().activeElement?.textContent
    title.replaceChildren(caption.title, caption.note ? h("small", {}, caption.note) : "")
    canvas.setAttribute("aria-label", `Plot: ${caption.title}`)
    legend.replaceChildren(...caption.legend.map((entry) =>
      legendEntry(entry, !caption.hidden.includes(entry[0]), () => model.send_msg({toggle: entry[0]}))))
    if (caption.scale) legend.append(colourScale(caption.scale))
    for (const entry of legend.children) if (entry.textContent === focused) entry.focus()
  })

  // On a touch screen a swipe scrolls the page, until a tool is chosen.
  if (matchMedia("(pointer: coarse)").matches) {
    for (const tool of model.figure.toolbar.tools) if (tool.type !== "HoverTool") tool.active = false
  }
  return h("figure", {}, h("figcaption", {}, title, legend), canvas)
}
