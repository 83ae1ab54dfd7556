// The Help dialog: the glossary and the manual, a page at a time.
window.nullsector.dialogs.help = ({open, status, ask}) => {
  const {h} = window.nullsector
  const line = status()
  const pages = h("select", {"aria-label": "Page of the manual", onchange: () => show(pages.value)})
  const find = h("input", {type: "text", "aria-label": "Find a term", placeholder: "Find a term", autofocus: true, oninput: filter})
  const article = h("article.body", {tabindex: 0, "aria-label": "Manual"})
  open("Help", "manual", h("div.row.contents", {}, pages, find), article, h("footer", {}, line))
  let turn = 0

  const slug = (heading) => heading.textContent.toLowerCase().replace(/[^\p{L}\p{N}\- ]/gu, "").replaceAll(" ", "-")

  function filter() {
    const wanted = find.hidden ? "" : find.value.trim().toLowerCase()
    for (const table of article.querySelectorAll("table")) {
      const rows = [...table.tBodies[0].rows]
      for (const row of rows) row.hidden = !row.textContent.toLowerCase().includes(wanted)
      if (!find.hidden) table.hidden = table.previousElementSibling.hidden = rows.every((row) => row.hidden)
    }
    line.say(wanted && !article.querySelector("tbody tr:not([hidden])") ? "The glossary has no such term." : "")
  }

  function follow(link, here) {
    const href = link.getAttribute("href")
    if (/^https?:/.test(href)) return Object.assign(link, {target: "_blank", rel: "noopener"})
    const [file, anchor] = href.split("#")
    // A link is relative to its own page, which may be in a folder such as guides/.
    const name = new URL(file, `file:///${here}`).pathname.slice(1).replace(/\.md$/, "")
    if (![...pages.options].some((option) => option.value === name)) return link.replaceWith(...link.childNodes)
    link.addEventListener("click", (event) => {
      event.preventDefault()
      show(name, anchor).then(() => article.focus())
    })
  }

  async function show(name, anchor) {
    const mine = ++turn
    const {chapters, html} = await ask({ask: "manual", page: name}).catch((error) => line.say(error.message, "bad") ?? {})
    if (mine !== turn || html == null) return
    pages.replaceChildren(...chapters.map(([label, entries]) =>
      h("optgroup", {label}, entries.map(([value, title]) => h("option", {value}, title)))))
    pages.value = name
    find.hidden = name !== "glossary"
    // This is nullsector's own text, and never a user's. Its headings rank under the dialog's.
    article.innerHTML = html.replace(/<(\/?)h([1-4])>/g, (_, end, level) => `<${end}h${Number(level) + 2}>`)
    for (const link of article.querySelectorAll("a")) follow(link, name)
    for (const wide of article.querySelectorAll("pre, table")) wide.tabIndex = 0
    filter()
    article.scrollTo(0, 0)
    ;[...article.querySelectorAll("h4, h5")].find((heading) => slug(heading) === anchor)?.scrollIntoView()
  }

  show("glossary")
}
