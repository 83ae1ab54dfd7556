const {h, mount, send, settingFinder, PATIENCE_MS} = window.nullsector

const tidy = (number) => String(Number(number.toPrecision(10)))

// Anything with a unit or an option is left for the server to read.
function plainNumbers(text, count) {
  const numbers = text.split(":").map((part) => (part.trim() ? Number(part) : NaN))
  return numbers.length === count && numbers.every(Number.isFinite) ? numbers : null
}

// A value that was typed with a unit comes with that unit, and with round stops in it.
const withUnit = (position, spec) => (position?.unit ? position : {...spec, value: position, unit: ""})

function track(stops, label, oninput) {
  // A slider moves over `stops`, so its steps can be round numbers on any scale.
  const input = h("input", {type: "range", min: 0, max: stops.length - 1, step: 1, "aria-label": label})
  let unit = ""
  const describe = (value) => input.setAttribute("aria-valuetext", tidy(value) + unit)
  input.addEventListener("input", () => {
    describe(stops[input.value])
    oninput(stops[input.value], unit)
  })
  input.place = (value, newStops, newUnit) => {
    stops = newStops
    unit = newUnit
    input.max = stops.length - 1
    const gaps = stops.map((stop) => Math.abs(stop - value))
    input.value = gaps.indexOf(Math.min(...gaps))
    describe(value)
  }
  return input
}

function textBox(spec, edit) {
  const box = h("input", {type: "text", id: spec.key, placeholder: spec.blank, spellcheck: "false",
    autocomplete: "off", autocapitalize: "off"})
  box.addEventListener("input", () => (box.typing = true))
  box.addEventListener("change", () => {
    box.typing = false
    edit(box.value)
  })
  box.addEventListener("blur", () => (box.typing = false))
  box.show = (text) => {
    if (!box.typing) box.value = text
  }
  return box
}

const label = (spec) => h("label", {for: spec.key}, spec.label)

// Each kind returns its elements, and a function that shows the server's text and number.
const KINDS = {
  text(spec, edit) {
    const box = textBox(spec, edit)
    return [[h(spec.wide ? "div.stacked" : "div.line", {}, label(spec), box)], box.show]
  },
  slider(spec, edit) {
    const box = textBox(spec, edit)
    const slider = track(spec.stops, spec.label, (value, unit) => edit((box.value = tidy(value) + unit)))
    const place = (position) => {
      const {value, stops, unit} = withUnit(position, spec)
      slider.place(value ?? stops[0], stops, unit)
    }
    // A key pressed before the server answers must step from the typed value.
    box.addEventListener("change", () => plainNumbers(box.value, 1)?.forEach(place))
    const line = h("div.line", {}, label(spec), box)
    return [[line, slider], (text, position) => {
      box.show(text)
      slider.hidden = position === "text"
      line.className = slider.hidden ? "stacked" : "line"
      if (!slider.hidden) place(position)
    }]
  },
  sector(spec, edit) {
    const box = textBox(spec, edit)
    let centre = 0.37
    let width = 0.02
    let scale = withUnit(null, spec)
    const write = () => {
      const reach = scale.stops.at(-1) - width / 2
      const middle = Math.max(-reach, Math.min(reach, centre))
      const ends = [middle - width / 2, middle + width / 2].map((end) => tidy(Number(end.toFixed(9))) + scale.unit)
      const [first, ...others] = box.value.split(";")
      const options = first.includes("@") ? first.slice(first.indexOf("@")) : ""
      edit((box.value = [ends.join(":") + options, ...others].join(";")))
    }
    const centreTrack = track(spec.stops, `${spec.label} centre`, (value) => write((centre = value)))
    const widthTrack = track(spec.widths, `${spec.label} width`, (value) => write((width = value)))
    const rows = [["centre", centreTrack], ["width", widthTrack]].map(([name, input]) =>
      h("div.line.tracked", {}, h("span", {}, name), input))
    const place = (position) => {
      if (position) {
        scale = withUnit(position, spec)
        const [low, high] = scale.value
        centre = (low + high) / 2
        width = Math.abs(high - low)
      }
      centreTrack.place(centre, scale.stops, scale.unit)
      widthTrack.place(width, scale.widths, scale.unit)
    }
    box.addEventListener("change", () => place(plainNumbers(box.value.split(/[;@]/)[0], 2)))
    return [[h("div.line.roomy", {}, label(spec), box), ...rows], (text, ends) => {
      box.show(text)
      place(ends)
    }]
  },
  choice(spec, edit) {
    const select = h("select", {id: spec.key, onchange: () => edit(select.value)},
      spec.options.map(([value, name]) => h("option", {value}, name)))
    return [[h("div.line.roomy", {}, label(spec), select)], (text) => (select.value = text)]
  },
  file(spec, edit) {
    const onclick = () => window.dispatchEvent(new CustomEvent("nullsector-import", {detail: spec.reads}))
    const button = h("button", {id: spec.key, onclick, "aria-label": `Import ${spec.label.toLowerCase()}`}, "Import…")
    const inUse = h("p.in-use")
    const remove = h("button", {hidden: true, "aria-label": `Remove ${spec.label.toLowerCase()}`, onclick() {
      edit("")
      button.focus()
    }}, "Remove")
    return [[h("div.line", {}, label(spec), remove, button), inUse], (text) => {
      inUse.textContent = text
      remove.hidden = !(spec.removable && text)
    }]
  },
  switch(spec, edit) {
    const box = h("input", {type: "checkbox", id: spec.key, onchange: () => edit(String(box.checked))})
    return [[h("div.line", {}, label(spec), box)], (text) => (box.checked = text === "true")]
  },
}

export function render(context) {
  const {model} = context
  const form = h("div.controls")
  const opened = new Set()
  const waiting = new Map()
  let controls = new Map()
  let layout = null
  let state = {edit: 0, controls: {}, changed: []}
  let lastSent = 0
  let timer = null
  let unfolded = 0
  let pointedOut = []
  // The control to go to, once the server has answered the request that brings it out.
  let wanted = null
  const finder = settingFinder(model, reach)
  // A design that is typed in from a data sheet has values in most of the groups.
  const allGroups = h("button.all-groups", {onclick() {
    const open = !areAllOpen()
    for (const fold of form.querySelectorAll("details")) fold.open = open
  }})
  const areAllOpen = () => form.querySelector("details:not([hidden], [open])") == null
  function nameAllGroups() {
    const name = areAllOpen() ? "Close all groups" : "Open all groups"
    if (allGroups.textContent !== name) allGroups.textContent = name
  }
  // This event does not bubble, so it is caught on its way down.
  form.addEventListener("toggle", nameAllGroups, true)

  function flush() {
    clearTimeout(timer)
    timer = null
    if (waiting.size === 0) return
    lastSent = send(model, {texts: Object.fromEntries(waiting)})
    for (const key of waiting.keys()) if (controls.has(key)) controls.get(key).edited = lastSent
    waiting.clear()
    timer = setTimeout(flush, PATIENCE_MS)
  }

  function control(spec) {
    let shown = null
    const edit = (text) => {
      shown = null
      waiting.set(spec.key, text)
      document.documentElement.dataset.busy = "true"
      if (timer == null) flush()
    }
    const [elements, show] = KINDS[spec.kind](spec, edit)
    const help = h("p.help", {id: `${spec.key}-help`})
    const element = h("div.control", {}, elements, help)
    // Only a drag waits. A finished entry is a step of its own, and goes before whatever is done next.
    element.addEventListener("change", flush)
    const input = element.querySelector(`[id="${spec.key}"]`)
    input.setAttribute("aria-describedby", help.id)
    const entry = {edited: 0, element, input, update([text, value, hint, error], isFaulty) {
      // An answer to an older edit must not pull the control back.
      if (state.edit < entry.edited || waiting.has(spec.key)) return
      // Writing to every control at each move would have the browser lay out the whole form again.
      const answer = JSON.stringify([text, value, hint, error, isFaulty])
      if (answer === shown) return
      shown = input.typing ? null : answer
      show(text, value)
      help.textContent = error ?? hint ?? spec.help
      element.classList.toggle("invalid", isFaulty || error != null)
      input.setAttribute("aria-invalid", isFaulty || error != null)
    }}
    controls.set(spec.key, entry)
    return element
  }

  function button(spec) {
    const element = h("button", {title: spec.help, onclick: () => send(model, {press: spec.key})})
    controls.set(spec.key, {element, update: ([text]) => (element.textContent = text)})
    return element
  }

  function group({title, items}) {
    const body = items.map((spec) => (spec.kind === "button" ? button(spec) : control(spec)))
    if (!title) return h("div.group", {}, body)
    const fold = h("details", {open: opened.has(title)}, h("summary", {}, title, " ", h("span.mark")), h("div.group", {}, body))
    fold.addEventListener("toggle", () => (fold.open ? opened.add(title) : opened.delete(title)))
    return fold
  }

  function markChanges(fold) {
    const labels = [...fold.querySelectorAll(".changed label")].map((each) => each.textContent)
    const mark = fold.querySelector(".mark")
    const title = `Not at the default: ${labels.join("; ")}`
    if (mark.title === title) return
    mark.title = title
    mark.textContent = labels.length ? `${labels.length} changed` : ""
  }

  function reveal(key) {
    const {element, input} = controls.get(key) ?? {}
    finder.clear()
    unfold(true)
    if (element == null || element.hidden) return finder.focus()
    element.closest("details")?.setAttribute("open", "")
    element.scrollIntoView({block: "center"})
    input.focus({preventScroll: true})
    input.select?.()
  }

  function reach(key, texts) {
    if (texts == null) reveal(key)
    else wanted = {key, edit: send(model, {texts})}
  }

  function draw() {
    if (model.layout !== layout) {
      layout = model.layout
      finder.clear()
      controls = new Map()
      form.replaceChildren(...JSON.parse(layout).map(group))
      if (form.querySelectorAll("details").length > 2) form.querySelector("details").before(allGroups)
    }
    for (const [key, entry] of controls) {
      entry.element.hidden = !(key in state.controls)
      if (!entry.element.hidden) entry.update(state.controls[key], state.faulty.includes(key))
      entry.element.classList.toggle("changed", state.changed.includes(key))
    }
    for (const fold of form.querySelectorAll("details")) {
      fold.hidden = [...fold.lastChild.children].every((child) => child.hidden)
      markChanges(fold)
    }
    nameAllGroups()
    // An example, a link or an import opens the groups that hold its settings, and closes the last one's.
    const [turn, keys] = state.unfold ?? [0, []]
    if (turn === unfolded || controls.size === 0) return
    unfolded = turn
    for (const fold of pointedOut) fold.open = false
    pointedOut = keys.map((key) => controls.get(key)?.element.closest("details")).filter((fold) => fold?.open === false)
    for (const fold of pointedOut) fold.open = true
  }

  model.on("layout", draw)
  mount(context, (content) => {
    state = content
    draw()
    if (state.edit >= lastSent) flush()
    if (wanted == null) finder.refresh()
    else if (state.edit >= wanted.edit) {
      const {key} = wanted
      wanted = null
      // A new screen's controls come with this answer, but may be drawn after it.
      requestAnimationFrame(() => reveal(key))
    }
  })

  // Only a phone's style sheet heeds the fold. There a lesson needs the room for its plot.
  const root = document.documentElement
  const unfold = (open) => fold.setAttribute("aria-expanded", open)
  const fold = h("button.fold", {onclick: () => unfold(fold.getAttribute("aria-expanded") === "false")}, "Settings")
  const followLesson = () => unfold(!root.hasAttribute("data-lesson"))
  new MutationObserver(followLesson).observe(root, {attributeFilter: ["data-lesson"]})
  followLesson()

  window.addEventListener("nullsector-show", ({detail: key}) => reveal(key))
  window.addEventListener("keydown", (event) => {
    const isTyping = event.composedPath()[0].matches?.("input[type=text], input[type=search], textarea")
    if (event.key !== "/" || event.ctrlKey || event.metaKey || isTyping || document.querySelector("dialog[open]")) return
    event.preventDefault()
    unfold(true)
    finder.focus()
  })
  return h("div", {}, fold, finder.element, form)
}
