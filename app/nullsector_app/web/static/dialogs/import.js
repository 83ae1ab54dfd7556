// The Import dialog. Nothing changes until its preview is accepted.
window.nullsector.dialogs.import = ({open, status, ask, send, chosen, dropped, sendFiles, picture, facts, rows, pairing, changes}, likely) => {
  const {h, isOnline, until} = window.nullsector
  const PROGRESS_MS = 200
  const TYPING_MS = 400
  const line = status()
  let request = null
  let shown = null
  let taken = null
  let turn = 0
  let timer = null

  const [chooser, folderChooser] = [{multiple: true}, {webkitdirectory: true}].map((kind) =>
    h("input", {type: "file", hidden: true, ...kind, onchange({target}) {
      if (target.files.length > 0) upload(chosen(target.files))
      target.value = ""
    }}))
  const choose = h("button.primary", {autofocus: true, onclick: () => chooser.click()}, "Choose files")
  const chooseFolder = h("button", {onclick: () => folderChooser.click()}, "Choose a folder")
  const limit = h("span")
  ask({ask: "limit"}).then(({max_bytes: most}) => (limit.textContent = ` Up to ${(most / 1e6).toLocaleString("en")} MB.`),
    (error) => line.say(error.message, "bad"))
  const bar = h("progress", {max: 1, hidden: true, "aria-label": "Import progress"})
  const pasted = h("textarea", {"aria-label": "Paste a table", placeholder: "name, x (mm), y (mm)\nA1, 0, 0\nA2, 14.5, 3", wrap: "off", spellcheck: "false"})
  const start = h("div.start", {},
    h("div.drop", {}, h("div.row", {}, choose, chooseFolder), h("p", {}, "or drop them here"),
      h("p.help", {}, "A layout, weights or a pattern cut as text, xlsx, npy, npz, mat or XML. Far fields from HFSS, CST, Feko, GRASP or NEC, ",
        "as files, a folder or a zip. A Touchstone file. A design file.", limit)),
    h("section", {}, h("h3", {}, "Or paste a table"), pasted,
      h("div.row", {}, h("span.gap"), h("button", {onclick: () => upload(chosen([new File([pasted.value], "pasted text")]))}, "Read the text"))))
  const parts = {head: h("div.row.file"), rows: h("div"), fields: h("div.fields"), result: h("div.result"), changes: h("div.changes"), pairing: h("div"), more: h("div")}
  const review = h("div.review", {hidden: true}, Object.values(parts))
  const accepting = (asTheyAre) => ({disabled: true, hidden: true, async onclick() {
    // A server that has restarted no longer has the files, so the dialog stays until it is back.
    const mine = outdate()
    await until(isOnline)
    if (mine !== turn) return
    send({accept: shown.ticket, as_they_are: asTheyAre})
    dialog.close()
  }})
  const accept = h("button.primary", accepting(false))
  const keepWeights = h("button.offer", accepting(true))
  const dialog = open("Import", "import", h("div.body", {}, chooser, start, review),
    h("footer", {}, line, bar, h("button", {onclick: () => dialog.close()}, "Cancel"), keepWeights, accept))
  dialog.addEventListener("close", outdate)
  dialog.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return
    event.preventDefault()
    dialog.classList.add("dragging")
  })
  dialog.addEventListener("dragleave", () => dialog.classList.remove("dragging"))
  dialog.addEventListener("drop", (event) => {
    dialog.classList.remove("dragging")
    if (event.dataTransfer.files.length === 0) return
    event.preventDefault()
    dropped(event.dataTransfer).then(upload, () => line.say("The browser could not read that folder: choose it with the button.", "bad"))
  })

  // From here on, answers to what was asked before are of no use.
  function outdate() {
    clearTimeout(timer)
    accept.disabled = keepWeights.disabled = bar.hidden = true
    return ++turn
  }

  function restart() {
    outdate()
    start.hidden = false
    review.hidden = accept.hidden = keepWeights.hidden = true
    line.say("")
    choose.focus()
  }

  function showProgress(what, fraction) {
    bar.hidden = false
    bar.value = fraction
    line.say(`${what}… ${Math.round(100 * fraction)}%`)
  }

  function fail(mine, error) {
    if (mine !== turn) return
    outdate()
    line.say(error.message, "bad")
  }

  async function upload(files) {
    restart()
    const mine = turn
    try {
      showProgress("Sending", 0)
      const name = await sendFiles(files, (fraction) => {
        if (mine !== turn) throw new Error("Replaced by another upload")
        showProgress("Sending", fraction)
      })
      if (mine !== turn) return
      request = {name, kind: "", likely: likely ?? "", choices: {}}
      taken = null
      asked.clear()
      await read(true)
    } catch (error) {
      fail(mine, error)
    }
  }

  async function read(first = false) {
    const mine = outdate()
    line.say("Reading…")
    let waiting = true
    const poll = setInterval(() => ask({ask: "progress"}).then(({fraction}) => {
      if (mine !== turn) clearInterval(poll)
      else if (waiting && fraction > 0) showProgress("Reading", fraction)
    }, () => {}), PROGRESS_MS)
    try {
      const answer = await ask({ask: "preview", ...request})
      if (mine !== turn) return
      draw((shown = answer))
      if (first) (dialog.querySelector(".wanted :is(input, select)") ?? (answer.ready ? accept : review.querySelector("select"))).focus()
    } catch (error) {
      fail(mine, error)
    } finally {
      waiting = false
      clearInterval(poll)
    }
  }

  // Controls outlive a redraw, so that typing and the focus are not disturbed.
  const controls = new Map()
  function field(key, {label, help, options, blank}, value, set) {
    if (!controls.has(key)) {
      const input = options?.length
        ? h("select", {onchange: () => {
          input.set(input.value)
          read()
        }})
        : h("input", {type: "text", spellcheck: "false", autocomplete: "off", autocapitalize: "off", oninput() {
          input.set(input.value.trim())
          outdate()
          timer = setTimeout(read, TYPING_MS)
        }})
      input.id = `import-${key}`
      controls.set(key, [h("div.field", {}, h("label", {for: input.id}, label), input), input])
    }
    const [element, input] = controls.get(key)
    Object.assign(input, {set, title: help ?? "", placeholder: blank ?? "auto", disabled: false})
    if (input.tagName === "SELECT") {
      input.replaceChildren(...[...(blank === null ? [] : [["", blank ?? "auto"]]), ...options]
        .map((option) => (Array.isArray(option) ? option : [option, option]))
        .map(([optionValue, name]) => h("option", {value: optionValue}, name)))
    }
    if (input.tagName === "SELECT" || input.value.trim() !== value) input.value = value
    element.classList.remove("wanted")
    return element
  }

  function choice(name, spec) {
    if (spec.stated) return stated(name, spec.label, spec.stated)
    return field(name, spec, request.choices[name] ?? spec.value ?? "", (value) => {
      request.choices[name] = value
      // Another sheet or delimiter has other columns.
      if (["sheet", "delimiter", "transpose"].includes(name)) [taken, request.choices.columns] = [null, ""]
    })
  }

  // A value that the file states is shown, and cannot be changed.
  function stated(key, label, value) {
    const element = field(`stated-${key}`, {label, blank: `${value}, from the file`}, "", null)
    element.lastChild.disabled = true
    return element
  }

  // Another kind of file has other choices. What the user typed about the design stays.
  function readAs(kind) {
    const kept = Object.entries(request.choices).filter(([key]) => ["frequency", "speed", "delta"].includes(key))
    Object.assign(request, {kind, choices: Object.fromEntries(kept)})
    taken = null
    asked.clear()
  }

  function suggested({label, kind, choices}) {
    return h("button.offer", {onclick() {
      if (kind) readAs(kind)
      Object.assign(request.choices, choices)
      read()
    }}, label)
  }

  function chooseRoles(roles) {
    taken = roles
    request.choices.columns = shown.table.roles.map((role) => `${role}=${roles.indexOf(role) + 1 || "none"}`).join(",")
    read()
  }

  function fill(parent, children) {
    const wanted = children.flat().filter(Boolean)
    for (const child of [...parent.children]) if (!wanted.includes(child)) child.remove()
    wanted.forEach((child, index) => parent.children[index] === child || parent.insertBefore(child, parent.children[index] ?? null))
    parent.hidden = wanted.length === 0
  }

  const name = h("strong")
  const another = h("button", {onclick: restart}, "Another file")
  const moreFields = h("div.fields")
  const more = h("details", {}, h("summary", {}, "How the file is read"), moreFields)

  // A choice that has been asked for stays in view. The others are folded away.
  const asked = new Set()

  function draw(answer) {
    const {kind, table, choices, problem, question, wanted} = answer
    const focused = document.activeElement?.id
    request.kind = kind
    name.textContent = request.name
    fill(parts.head, [name, field("kind", {label: "Read as", options: answer.kinds, blank: null}, kind, readAs), another])
    fill(parts.rows, table ? rows(table, table.taken ?? taken ?? [], chooseRoles, wanted.includes("columns")) : [])
    const sheets = table?.sheets.length > 1 ? table.sheets : request.choices.sheet && [request.choices.sheet]
    for (const key of wanted) asked.add(key)
    const others = Object.keys(choices).filter((key) => !(sheets && key === "sheet"))
    const inView = (key) => choices[key].main || asked.has(key)
    const fields = (keys) => keys.map((key) => choice(key, choices[key]))
    fill(parts.fields, [fields(others.filter(inView)), sheets && choice("sheet", {...choices.sheet, options: sheets})])
    fill(moreFields, fields(others.filter((key) => !inView(key))))
    fill(parts.more, [moreFields.children.length > 0 && more])
    for (const key of wanted) controls.get(key)?.[0].classList.add("wanted")
    const remarks = [...answer.warnings.map((text) => h("li.caution", {}, text)), ...answer.notes.map((text) => h("li", {}, text))]
    fill(parts.result, [answer.picture && picture(answer.picture),
      answer.facts && h("div", {}, facts(answer.facts), h("ul.notes", {}, remarks))])
    fill(parts.changes, answer.changes.map(changes))
    fill(parts.pairing, [answer.pairing && pairing(answer.pairing)])
    if (problem && !answer.facts) more.open = true
    start.hidden = bar.hidden = true
    review.hidden = accept.hidden = false
    accept.disabled = keepWeights.disabled = !answer.ready
    keepWeights.hidden = !answer.as_they_are
    keepWeights.textContent = answer.as_they_are ?? ""
    accept.textContent = answer.accept
    line.say(problem ?? question ?? answer.summary, problem ? "bad" : question ? "caution" : "")
    if (answer.suggestion) line.append(" ", suggested(answer.suggestion))
    if (focused) document.getElementById(focused)?.focus()
  }
}
