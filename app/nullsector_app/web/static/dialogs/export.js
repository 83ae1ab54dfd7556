// The Export dialog: a button for each format that applies to the screen.
window.nullsector.dialogs.export = async ({open, status, fetchFile, download, copy, ask}) => {
  const {h, isOnline, until} = window.nullsector
  const line = status()
  const formats = h("div.formats")
  const script = h("section.script", {hidden: true})
  const frame = h("select", {id: "export-frame"})
  const frameRow = h("div.row.frame", {hidden: true}, h("label", {for: frame.id}, "Positions beside the weights"), frame)
  const dialog = open("Export", "export", h("div.body", {}, frameRow, formats, script), h("footer", {}, line))
  let working = false

  async function showScript(file) {
    const box = h("textarea", {readonly: true, wrap: "off", spellcheck: "false", "aria-label": "Python script"})
    box.value = await file.text()
    const copyButton = h("button.primary", {onclick: () => copy(box, line, "script")}, "Copy script")
    const back = h("button.quiet", {onclick() {
      script.hidden = true
      formats.hidden = false
      frameRow.hidden = frame.length === 0
      line.say("")
      formats.querySelector("[data-format=python]").focus()
    }}, "← All formats")
    script.replaceChildren(
      h("div.row", {}, back, h("span.gap"), h("button", {onclick: () => download(file)}, "Download"), copyButton), box)
    script.hidden = false
    formats.hidden = frameRow.hidden = true
    line.say("")
    copyButton.focus()
  }

  async function make(format, label) {
    if (working) return
    working = true
    formats.setAttribute("aria-busy", "true")
    line.say("Making the file…")
    try {
      const file = await fetchFile({ask: "export", format, frame: frame.value})
      if (format === "python") await showScript(file)
      else {
        download(file)
        line.say(`${label}: downloaded as ${file.name}.`, "good")
      }
    } catch (error) {
      line.say(error.message, "bad")
    }
    working = false
    formats.removeAttribute("aria-busy")
  }

  line.say(isOnline() ? "Waiting for the calculation to end…" : "Waiting for the connection…")
  await until(() => !dialog.open || document.documentElement.dataset.busy === "false")
  if (!dialog.open) return
  try {
    const offered = await ask({ask: "formats"})
    frame.append(...offered.frames.map(([value, label]) => h("option", {value}, label)))
    frameRow.hidden = frame.length === 0
    formats.append(...offered.formats.map(([format, label, help]) =>
      h("button", {"data-format": format, onclick: () => make(format, label)}, h("strong", {}, label), h("span", {}, help))))
    line.say("")
    formats.firstChild.focus()
  } catch (error) {
    line.say(error.message, "bad")
  }
}
