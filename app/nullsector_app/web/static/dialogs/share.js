// The Share dialog: the link, the design file, and what a lecturer needs.
window.nullsector.dialogs.share = async (tools) => {
  const {open, status, fetchFile, download, copy, upToDate} = tools
  const {h, isOnline, dialogs} = window.nullsector
  const line = status()
  const box = h("input", {type: "text", readonly: true, "aria-label": "Link", onfocus: () => box.select()})
  const copyButton = h("button.primary", {disabled: true, onclick: () => copy(box, line, "link")}, "Copy link")
  const caution = h("p.status", {"data-tone": "caution"})

  async function saveFile(wanted, what) {
    line.say("Saving…")
    try {
      const file = await fetchFile(wanted)
      download(file)
      line.say(`The ${what} was downloaded as ${file.name}.`, "good")
    } catch (error) {
      line.say(error.message, "bad")
    }
  }

  const save = h("button", {onclick: () => saveFile({ask: "save"}, "design")}, "Save design file")
  const saveLesson = () => saveFile({ask: "lesson", title: title.value}, "lesson")
  const title = h("input", {type: "text", "aria-label": "Title of the lesson", placeholder: "Title of the lesson", maxlength: 120,
    onkeydown: (event) => event.key === "Enter" && saveLesson()})
  const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname)

  open("Share", "share", h("div.body", {},
    h("section", {}, h("h3", {}, "Link"),
      h("p.help", {}, "It holds the design itself. ",
        local && "This address is your own computer's: it opens for anyone who runs nullsector on the same port."),
      h("div.row", {}, box, copyButton), caution),
    h("section", {}, h("h3", {}, "Design file"),
      h("div.row", {}, h("p.help", {}, "Every setting and all imported data. Open it with Import, or with ",
        h("code", {}, "nullsector run design.json"), "."), save)),
    h("section", {}, h("h3", {}, "Lesson"),
      h("p.help", {}, "This design and each pin become the steps of a lesson. Add your words to the file, and serve its folder with ",
        h("code", {}, "nullsector --lessons FOLDER"), "."),
      h("div.row", {}, title, h("button", {onclick: saveLesson}, "Save as a lesson"))),
    dialogs.shareFrame(tools, line, local)),
  h("footer", {}, line))

  const WAITING = "Waiting for the connection: the link would lack your latest changes."
  if (!isOnline()) line.say(WAITING, "caution")
  const {link, left_out: leftOut} = await upToDate()
  if (line.textContent === WAITING) line.say("")
  copyButton.disabled = false
  box.value = location.href.split("#")[0] + (link ? `#${link}` : "")
  if (leftOut.length > 0) {
    caution.textContent = `${leftOut.join(" and ")} is too big for a link. This one holds only the other settings: share the design file instead.`
    copyButton.classList.remove("primary")
    save.classList.add("primary")
  }
  (leftOut.length > 0 ? save : copyButton).focus()
}
