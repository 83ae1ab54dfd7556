// The part of the Share dialog that chooses a frame's controls and plots, and writes its HTML.
window.nullsector.dialogs.shareFrame = ({ask, copy, upToDate}, line, isLocal) => {
  const {h} = window.nullsector
  const TITLES = {controls: "Controls", plots: "Plots", readouts: "Above the plots"}
  const lists = h("div.frame-choices")
  const readOnly = (tag, label, more) => h(tag, {readonly: true, "aria-label": label, onfocus: (event) => event.target.select(), ...more})
  const address = readOnly("input", "Address of the frame", {type: "text"})
  const snippet = readOnly("textarea", "HTML of the frame", {rows: 4})
  const preview = h("button", {onclick: () => window.open(address.value, "_blank", `noopener,width=760,height=${height()}`)}, "Preview")
  const results = h("div", {hidden: true},
    h("div.row", {}, address, preview, h("button", {onclick: () => copy(address, line, "address")}, "Copy address")),
    h("div.row", {}, snippet, h("button", {onclick: () => copy(snippet, line, "HTML")}, "Copy HTML")))
  let link = ""
  // Three plots take two rows, and each row must be as tall as the label of its y axis.
  const height = () => (lists.querySelectorAll("[name=plots] :checked").length > 2 ? 850 : 600)

  function write() {
    const query = [...lists.children].flatMap((list) => {
      const boxes = [...list.querySelectorAll("input")]
      const names = boxes.filter((box) => box.checked).map((box) => box.value)
      for (const box of boxes) box.disabled = !box.checked && names.length >= list.dataset.most
      // A frame always has a plot.
      if (list.name === "plots" && names.length === 1) boxes.find((box) => box.checked).disabled = true
      return names.length ? [`${list.name}=${names.join(",")}`] : []
    })
    address.value = `${location.origin}${location.pathname}?${query.join("&")}${link && `#${link}`}`
    // A link is percent-encoded, so & is all that HTML would misread in it.
    const src = address.value.replaceAll("&", "&amp;")
    snippet.value = `<iframe src="${src}" width="760" height="${height()}" title="nullsector" style="max-width: 100%; border: 1px solid #ccc"></iframe>`
  }

  function checkList([part, {most, items}]) {
    const isTicked = (name, place) => (part === "controls" ? place < 3 : place === 0)
    const entry = ([name, label], place) =>
      h("label", {title: name}, h("input", {type: "checkbox", value: name, checked: isTicked(name, place), onchange: write}), label)
    return h("fieldset", {name: part, "data-most": most},
      h("legend", {}, TITLES[part], items.length > most && h("span", {}, ` up to ${most}`)), h("div", {}, items.map(entry)))
  }

  async function load() {
    if (!section.open || !results.hidden) return
    try {
      const state = await upToDate()
      link = state.link
      const big = state.left_out.join(" and ")
      if (big) line.say(`${big} is too big for a frame's link. Save the design as a lesson, serve it, and embed it from that lesson.`, "caution")
      const {parts} = await ask({ask: "frame"})
      lists.replaceChildren(...Object.entries(parts).map(checkList))
    } catch (error) {
      return line.say(error.message, "bad")
    }
    results.hidden = false
    write()
    results.scrollIntoView({block: "nearest"})
  }

  const section = h("details", {ontoggle: load}, h("summary", {}, "Embed on a course page"),
    h("p.help", {}, "The frame shows only what you tick. ", isLocal
      ? "This address works on your own computer only: start nullsector with --classroom, and open the address that it prints."
      : "Your students' browsers must be able to reach this server."),
    lists, results)
  return section
}
