// The Help dialog: the glossary and the manual, a page at a time, and a search of both.
window.nullsector.dialogs.help = ({open, status, ask}) => {
  const {h, until} = window.nullsector
  const line = status()
  const pages = h("select", {"aria-label": "Page of the manual", onchange: () => show(pages.value)})
  const find = h("input", {type: "text", "aria-label": "Find a term", placeholder: "Find a term", autofocus: true, oninput: search})
  const article = h("article.body", {tabindex: 0, "aria-label": "Manual"})
  open("Help", "manual", h("div.row.contents", {}, pages, find), article, h("footer", {}, line))
  let turn = 0

  const slug = (heading) => heading.toLowerCase().replace(/[^\p{L}\p{N}\- ]/gu, "").replaceAll(" ", "-")

  // While the box holds text, what it finds stands in place of the page.
  async function search() {
    const text = find.value.trim()
    if (!text) return show(pages.value || "glossary")
    const mine = ++turn
    // The list of pages comes with the first page, and the results' links need it.
    await until(() => pages.options.length > 0)
    if (mine !== turn) return
    const {terms, sections} = await ask({ask: "search", text}).catch((error) => line.say(error.message, "bad") ?? {})
    if (mine !== turn || terms == null) return
    // As with a page, this is nullsector's own text.
    const cell = (html) => Object.assign(h("td"), {innerHTML: html})
    const place = ([page, title, heading]) =>
      h("li", {}, h("a", {href: `${page}.md#${slug(heading)}`}, heading ? `${title}: ${heading}` : title))
    article.replaceChildren(
      ...(terms.length ? [h("h3", {}, "In the glossary"), h("table", {tabindex: 0}, h("tbody", {}, terms.map((row) => h("tr", {}, row.map(cell)))))] : []),
      ...(sections.length ? [h("h3", {}, "In the manual"), h("ul", {}, sections.map(place))] : []))
    for (const link of article.querySelectorAll("a")) follow(link, "glossary")
    article.scrollTo(0, 0)
    line.say(terms.length || sections.length ? "" : "Neither the glossary nor the manual has that: try another word.")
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
    find.value = ""
    line.say("")
    const {chapters, html} = await ask({ask: "manual", page: name}).catch((error) => line.say(error.message, "bad") ?? {})
    if (html == null) return
    pages.replaceChildren(...chapters.map(([label, entries]) =>
      h("optgroup", {label}, entries.map(([value, title]) => h("option", {value}, title)))))
    pages.value = name
    if (mine !== turn) return
    // This is nullsector's own text, and never a user's. Its headings rank under the dialog's.
    article.innerHTML = html.replace(/<(\/?)h([1-4])>/g, (_, end, level) => `<${end}h${Number(level) + 2}>`)
    for (const link of article.querySelectorAll("a")) follow(link, name)
    for (const wide of article.querySelectorAll("pre, table")) wide.tabIndex = 0
    article.scrollTo(0, 0)
    ;[...article.querySelectorAll("h4, h5")].find((heading) => slug(heading.textContent) === anchor)?.scrollIntoView()
  }

  show("glossary")
}
