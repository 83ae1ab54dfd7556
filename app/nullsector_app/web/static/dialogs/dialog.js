// What the dialogs share: their opening, their frame, downloads and the clipboard.
window.nullsector.dialogs = {}

// Returns the function that opens a dialog. `model` is the header's, which carries the questions.
window.nullsector.dialogOpener = (model) => {
  const {dialogs, ask, send, takeAnswer, upToDate} = window.nullsector
  model.on("msg:custom", takeAnswer)
  const tools = {ask: (question) => ask(model, question), send: (message) => send(model, message), upToDate: () => upToDate(model)}
  Object.assign(tools, dialogs.frame(tools))
  Object.assign(tools, dialogs.upload(tools), dialogs.preview())
  return (name, option) => document.querySelector("dialog[open]") || dialogs[name](tools, option)
}

window.nullsector.dialogs.frame = ({ask}) => {
  const {h, isOnline, pause, until} = window.nullsector
  const TRIES = 3
  const RETRY_MS = 1000
  const AWAY = "The connection to the server is lost. Reconnecting… What you ask for here is done once it is back."

  // A modal that leaves the page when it closes.
  function open(title, className, ...content) {
    const heading = h("h2", {id: "dialog-title"}, title)
    const close = h("button.quiet.close", {"aria-label": "Close", onclick: () => dialog.close()}, "×")
    // The page's own notice lies behind the dialog. The style sheet shows this one when it is due.
    const away = h("p.away", {role: "alert"}, AWAY)
    const dialog = h(`dialog.${className}`, {"aria-labelledby": heading.id}, h("header", {}, heading, close), away, content)
    let pressed = null
    // Selecting text may end outside the dialog, and must not close it.
    dialog.addEventListener("pointerdown", (event) => (pressed = event.target))
    dialog.addEventListener("click", (event) => className !== "import" && pressed === dialog && event.target === dialog && dialog.close())
    dialog.addEventListener("close", () => {
      dialog.remove()
      // This event can come after the next dialog has opened, whose work must go on.
      if (!document.querySelector("dialog[open]")) ask({ask: "close"})
    })
    document.body.append(dialog)
    dialog.showModal()
    return dialog
  }

  // A line for news and refusals, which screen readers announce.
  function status() {
    const line = h("p.status", {role: "status"})
    line.say = (text, tone = "") => {
      line.textContent = text
      line.dataset.tone = tone
    }
    return line
  }

  // A request may fail a moment before the connection is known to be lost, so it is tried again.
  async function persistently(address, options) {
    for (let tries = 0; tries < TRIES; tries++) {
      await until(isOnline)
      const response = await fetch(address, options).catch(() => null)
      if (response) return response
      await pause(RETRY_MS)
    }
    throw new Error("The server does not answer: try again.")
  }

  async function request(address, options) {
    const response = await persistently(address, options)
    if (response.ok) return response
    const {error} = await response.json().catch(() => ({}))
    throw new Error(error ?? `The transfer failed with status ${response.status}, perhaps at a proxy.`)
  }

  async function fetchFile(wanted) {
    const {key, name, type} = await ask(wanted)
    const response = await request(`download/${key}`)
    const content = await response.blob().catch(() => Promise.reject(new Error("The download was interrupted: try again.")))
    return new File([content], name, {type})
  }

  function download(file) {
    const href = URL.createObjectURL(file)
    h("a", {href, download: file.name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  }

  // Plain http on a LAN has no navigator.clipboard, so the box is selected and copied instead.
  async function copy(box, line, what) {
    let copied = true
    try {
      await navigator.clipboard.writeText(box.value)
    } catch {
      box.focus()
      box.select()
      copied = document.execCommand("copy")
    }
    line.say(copied ? `The ${what} is copied.` : `The ${what} is selected: press Ctrl+C or ⌘C.`, copied ? "good" : "caution")
  }

  return {open, status, request, fetchFile, download, copy}
}
