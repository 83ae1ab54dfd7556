// The parts of an import's preview: its picture, its facts, its first rows, its pairing and its changes.
window.nullsector.dialogs.preview = () => {
  const {h} = window.nullsector
  const WIDTH = 260
  const HEIGHT = 170
  const MARGIN = 10

  function svg(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag)
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value)
    element.append(...children)
    return element
  }

  // The server scales every coordinate to lie within ±0.5.
  function picture({points, curves, caption}) {
    let across = WIDTH - 2 * MARGIN
    let up = HEIGHT - 2 * MARGIN
    if (points) {
      const reach = (axis) => 2 * Math.max(1e-6, ...points.map((point) => Math.abs(point[axis])))
      across = up = Math.min(across / reach(0), up / reach(1))
    }
    const at = ([x, y]) => `${(WIDTH / 2 + x * across).toFixed(1)} ${(HEIGHT / 2 - y * up).toFixed(1)}`
    const d = points ? points.map((point) => `M${at(point)}h0`) : curves.map((curve) => `M${curve.map(at).join("L")}`)
    const width = points ? Math.max(1.5, Math.min(6, 50 / Math.sqrt(points.length))) : 1.5
    return h("figure", {},
      svg("svg", {viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": caption}, svg("path", {d: d.join(""), "stroke-width": width})),
      h("figcaption.help", {}, caption))
  }

  const facts = (pairs) => h("dl.facts", {}, pairs.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))))

  // `taken` has a role or null for each column, and `choose` gets the same after a change.
  function rows({headers, rows: cells, size: [count, width], roles}, taken, choose, wanted) {
    const role = (column) => {
      const select = h("select", {id: `role-${column}`, "aria-label": `Role of column ${column + 1}`, onchange() {
        choose(headers.map((_, each) => (each === column ? select.value : taken[each] === select.value ? null : taken[each]) || null))
      }}, h("option", {value: ""}, "not used"), roles.map((name) => h("option", {value: name}, name)))
      select.value = taken[column] ?? ""
      return select
    }
    const cell = (tag) => (text, column) => h(taken[column] ? tag : `${tag}.unused`, {}, text)
    const shown = `${cells.length} of ${count.toLocaleString("en")} rows` + (width > headers.length ? `, ${headers.length} of ${width} columns` : "")
    return [
      h(wanted ? "div.rows.wanted" : "div.rows", {tabindex: 0, role: "group", "aria-label": "First rows"}, h("table", {},
        h("thead", {}, h("tr", {}, headers.map((_, column) => role(column)).map(cell("td"))),
          headers.some(Boolean) && h("tr", {}, headers.map(cell("th")))),
        h("tbody", {}, cells.map((row) => h("tr", {}, row.map(cell("td"))))))),
      h("p.help", {}, `${shown}. The list over a column sets its role.`)]
  }

  const pairing = ({headers, rows: cells}) => h("div.rows.pairing", {tabindex: 0, role: "group", "aria-label": "Pairing"},
    h("table", {}, h("thead", {}, h("tr", {}, headers.map((text) => h("th", {scope: "col"}, text)))),
      h("tbody", {}, cells.map((row) => h("tr", {}, row.map((text) => h("td", {}, text)))))))

  // What one way of accepting the import would replace. A reason stands under the new value.
  function changes({title, rows: cells, remark}) {
    const row = ([setting, before, after, reason]) => h("tr", {},
      h("th", {scope: "row"}, setting), h("td", {}, before), h("td", {}, h("strong", {}, after), reason && h("p.help", {}, reason)))
    return h("section", {"aria-label": title}, h("h3", {}, title),
      cells.length === 0 ? h("p.help", {}, "No setting.") : h("table", {},
        h("thead", {}, h("tr", {}, ["Setting", "Now", "After"].map((text) => h("th", {scope: "col"}, text)))),
        cells.map(row)),
      remark && h("p.help", {}, remark))
  }

  return {picture, facts, rows, pairing, changes}
}
