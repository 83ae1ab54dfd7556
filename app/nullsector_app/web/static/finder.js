// The box that finds a setting. While it holds text, its results stand in place of the controls.
// `reach(key, texts)` types the texts into their settings, and then goes to the control.
window.nullsector.settingFinder = (model, reach) => {
  const {h, ask} = window.nullsector
  const box = h("input", {type: "search", placeholder: "Find a setting: taper, required level…", "aria-label": "Find a setting",
    "aria-keyshortcuts": "/", title: "Find a setting (/)", maxlength: 100, spellcheck: "false", autocomplete: "off", autocapitalize: "off"})
  const status = h("p.help", {role: "status"})
  const list = h("ul")
  const element = h("div.finder", {role: "search"}, box, status, list)
  let shown = ""
  // Enter was pressed before the results for the text had come.
  let isEntered = false

  function result({key, label, place, help, is_shown, condition, ways}) {
    const heading = [h("strong", {}, label), " ", h("span.place", {}, place)]
    if (is_shown) return h("li", {}, h("button.found", {onclick: () => reach(key)}, heading, " ", h("span.help", {}, help)))
    const button = (way) => h("button.offer", {
      "aria-label": `${way.label}, for ${label}`,
      "data-changes": Object.keys(way.texts).some((name) => name !== "view.tab"),
      onclick: () => reach(way.key, way.texts),
    }, way.label)
    return h("li", {}, h("div.found", {}, heading, h("span.help", {}, help), condition && h("span.condition", {}, condition), ways.map(button)))
  }

  function show(found, words) {
    // Buttons that are drawn again would lose the keyboard's focus.
    if (JSON.stringify(found) !== shown) list.replaceChildren(...found.map(result))
    shown = JSON.stringify(found)
    if (status.textContent !== words) status.textContent = words
    element.ariaBusy = "false"
    if (isEntered) enter()
  }

  function counted(count, more) {
    if (count === 0) return "No setting has such a name. Try another word, or search the manual under Help."
    return `${more ? "The best " : ""}${count} ${count === 1 ? "setting" : "settings"}. Empty the box to go back.`
  }

  async function search() {
    const text = box.value.trim()
    element.classList.toggle("searching", text !== "")
    if (!text) return show([], "")
    element.ariaBusy = "true"
    const {found, more, error} = await ask(model, {ask: "find", text}).catch((error) => ({found: [], error}))
    if (text === box.value.trim()) show(found, error?.message ?? counted(found.length, more))
  }

  // Enter goes to the first result. Where that would change a setting, it takes a second Enter.
  function enter() {
    isEntered = element.ariaBusy === "true"
    const first = isEntered ? null : list.querySelector("button")
    if (first?.hasAttribute("data-changes")) first.focus()
    else first?.click()
  }

  function clear() {
    isEntered = false
    box.value = ""
    search()
  }

  box.addEventListener("input", () => {
    isEntered = false
    search()
  })
  element.addEventListener("keydown", (event) => {
    const stops = [box, ...list.querySelectorAll("button")]
    const step = {ArrowDown: 1, ArrowUp: -1}[event.key]
    if (step) stops[stops.indexOf(event.target) + step]?.focus()
    else if (event.key === "Enter" && event.target === box) enter()
    else if (event.key === "Escape") {
      box.focus()
      clear()
    } else return
    event.preventDefault()
  })

  return {
    element,
    clear,
    focus: () => box.focus(),
    // What applies, and the ways to it, follow the settings.
    refresh: () => box.value.trim() && search(),
  }
}
