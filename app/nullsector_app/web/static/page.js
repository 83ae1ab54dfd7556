// What every component shares: a DOM builder, the style sheet and the theme.
window.nullsector = (() => {
  const root = document.documentElement
  const sheet = new CSSStyleSheet()
  const style = document.getElementById("page-style")
  sheet.replaceSync(style.textContent)

  // More rules, for the page and for every component.
  function addStyle(css) {
    style.append(css)
    sheet.replaceSync(style.textContent)
  }

  function h(tag, attributes = {}, ...children) {
    const [name, ...classes] = tag.split(".")
    const element = document.createElement(name)
    element.classList.add(...classes)
    for (const [key, value] of Object.entries(attributes)) {
      if (key.startsWith("on")) element.addEventListener(key.slice(2), value)
      else if (value != null && value !== false) element.setAttribute(key, value === true ? "" : value)
    }
    element.append(...children.flat().filter((child) => child != null && child !== false && child !== ""))
    return element
  }

  // Styles a component, and calls `draw` with its content now and on every change.
  function mount({model, el}, draw) {
    const shadow = el.getRootNode()
    if (!shadow.adoptedStyleSheets.includes(sheet)) shadow.adoptedStyleSheets.push(sheet)
    const redraw = () => {
      const content = JSON.parse(model.content)
      if (content != null) draw(content)
      window.nullsector.steady()
    }
    model.on("content", redraw)
    if (root.dataset.online == null) window.nullsector.watchConnection(model.document)
    redraw()
  }

  function setTheme(theme) {
    root.dataset.theme = theme
    // Canvases read their colours from the style sheet only when they are painted.
    for (const view of window.Bokeh?.index?.all_views?.() ?? []) view.request_repaint?.()
  }

  // A frame in another site may be denied storage.
  function stored(key, value, storage = "localStorage") {
    try {
      return value === undefined ? window[storage].getItem(key) : window[storage].setItem(key, value)
    } catch {
      return null
    }
  }

  function toggleTheme() {
    setTheme(root.dataset.theme === "dark" ? "light" : "dark")
    stored("nullsector-theme", root.dataset.theme)
  }

  const system = matchMedia("(prefers-color-scheme: dark)")
  const followSystem = () => setTheme(stored("nullsector-theme") ?? (system.matches ? "dark" : "light"))
  system.addEventListener("change", followSystem)
  followSystem()
  root.dataset.busy = "true"

  return {h, mount, addStyle, stored, toggleTheme}
})()
