const {h, mount, send, settle, addressBar, dialogOpener, toggleTheme, courseFrame} = window.nullsector

function undoButtons(model) {
  const button = (work, label, keys, sign) =>
    h("button.quiet.sign", {"aria-label": label, title: `${label} (${keys})`, onclick: () => send(model, {work})}, sign)
  addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase()
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !(key === "z" || (key === "y" && event.ctrlKey))) return
    // Text that is still being typed has the browser's own undo.
    if (event.composedPath()[0].typing || document.querySelector("dialog[open]")) return
    event.preventDefault()
    send(model, {work: key === "y" || event.shiftKey ? "redo" : "undo"})
  })
  return [button("undo", "Undo", "Ctrl+Z", "↶"), button("redo", "Redo", "Ctrl+Shift+Z", "↷")]
}

export function render(context) {
  const {model} = context
  const root = document.documentElement
  const tabs = h("nav", {"aria-label": "Screens"})
  const bar = h("progress", {max: 1, "aria-label": "Progress"})
  const stop = h("button.quiet", {onclick: () => send(model, {stop: true})}, "Stop")
  const working = h("div.working", {hidden: true}, bar, stop)
  const long = h("div.long", {hidden: true, role: "status"})
  let shownTabs = ""
  const writeAddress = addressBar(model)
  const openDialog = dialogOpener(model)
  const tools = ["Import", "Share", "Export", "Help"].map((title) =>
    h("button", {"aria-haspopup": "dialog", onclick: () => openDialog(title.toLowerCase())}, title))
  const [undo, redo] = undoButtons(model)
  const leftOut = h("span")
  const partial = h("div.partial", {hidden: true}, leftOut, h("button", {onclick: () => openDialog("share")}, "Save the design…"))
  window.addEventListener("nullsector-import", ({detail}) => openDialog("import", detail))
  // A file dragged over the page opens Import, which takes the drop. The browser must never leave for it.
  for (const type of ["dragenter", "dragover", "drop"]) {
    window.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return
      event.preventDefault()
      if (type === "dragenter" && !courseFrame) openDialog("import")
    })
  }
  window.addEventListener("nullsector-point", ({detail}) => send(model, detail))

  mount(context, (state) => {
    if (JSON.stringify(state.tabs) !== shownTabs) {
      shownTabs = JSON.stringify(state.tabs)
      tabs.replaceChildren(...state.tabs.map(([key, title]) =>
        h("button", {"data-tab": key, onclick: () => send(model, {tab: key})}, title)))
    }
    for (const tab of tabs.children) tab.setAttribute("aria-current", tab.dataset.tab === state.under ? "page" : "false")
    // Unlike a disabled button, these keep the keyboard's focus.
    undo.ariaDisabled = String(!state.undo)
    redo.ariaDisabled = String(!state.redo)
    working.hidden = state.progress == null
    if (state.progress) bar.value = state.progress
    else bar.removeAttribute("value")
    const notice = state.long ? `${state.long} Stop ends it; fewer samples or elements shorten it.` : ""
    long.hidden = !notice
    // A screen reader would say it again at each tick of the bar.
    if (long.textContent !== notice) long.textContent = notice
    root.dataset.stale = state.stale
    if (root.dataset.tab !== state.tab) for (const part of document.querySelectorAll("main, aside")) part.scrollTo(0, 0)
    root.dataset.tab = state.tab
    if (state.settled != null) root.dataset.loaded = "true"
    settle(state.settled)
    writeAddress(state)
    courseFrame?.follow(state)
    partial.hidden = state.left_out.length === 0
    leftOut.textContent = `A link cannot hold ${state.left_out.join(" and ")}. A reload keeps it while the server runs, for up to a day. `
  })

  return h("div.bar", {},
    h("h1", {}, h("a.brand", courseFrame ? {} : {href: "#", title: "Start again from the paper's example", "aria-label": "nullsector"},
      h("img", {src: "assets/logo.svg", alt: ""}), h("span", {}, "nullsector"))),
    tabs, working, h("div.tools", {}, undo, redo, tools), courseFrame?.links((link) => send(model, {link})),
    h("button.quiet.sign.theme", {onclick: toggleTheme, "aria-label": "Switch between light and dark", title: "Light or dark"}, "◐"),
    long, partial)
}
