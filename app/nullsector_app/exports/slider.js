// Shows the case that the slider points to: its pattern, its figures and its warnings.
const part = (name) => document.getElementById(`slider-${name}`)
const scan = JSON.parse(part("data").textContent)
const UNSEEN = 255
const MARGINS = {left: 46, right: 14, top: 10, bottom: 42}
const signed = (number) => String(number).replace("-", "−")

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), {textContent: text, className})
}

function shape(tag, attributes, text = "") {
  const made = document.createElementNS(part("plot").namespaceURI, tag)
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value)
  made.textContent = text
  return made
}

function drawPattern({levels, sectors = [], nulls = [], mask = []}) {
  const {width, height} = part("plot").getBoundingClientRect()
  const [left, right] = [MARGINS.left, width - MARGINS.right]
  const [top, bottom] = [MARGINS.top, height - MARGINS.bottom]
  // `across` runs from −1 to 1, in the direction cosine or in the angle.
  const xAt = (across) => left + ((across + 1) / 2) * (right - left)
  const x = (cosine) => xAt(scan.degrees ? Math.asin(Math.max(-1, Math.min(cosine, 1))) / (Math.PI / 2) : cosine)
  const yAt = (share) => bottom - share * (bottom - top)
  const shapes = []

  const step = scan.top - scan.floor > 120 ? 50 : 10
  for (let level = step * Math.ceil(scan.floor / step); level <= scan.top; level += step) {
    const y = yAt((level - scan.floor) / (scan.top - scan.floor))
    shapes.push(shape("path", {class: "grid", d: `M${left},${y}H${right}`}))
    shapes.push(shape("text", {x: left - 5, y: y + 4, "text-anchor": "end"}, signed(level)))
  }
  for (const tick of scan.degrees ? [-90, -60, -30, 0, 30, 60, 90] : [-1, -0.5, 0, 0.5, 1]) {
    const at = xAt(scan.degrees ? tick / 90 : tick)
    shapes.push(shape("path", {class: "grid", d: `M${at},${top}V${bottom}`}))
    shapes.push(shape("text", {x: at, y: bottom + 16, "text-anchor": "middle"}, signed(tick)))
  }
  const axis = scan.degrees ? "θ (degrees)" : "u = sin θ"
  const onPlane = `${scan.degrees ? "Angle" : "Direction cosine"} along the cut through the beam`
  shapes.push(shape("text", {x: xAt(0), y: height - 6, "text-anchor": "middle"}, scan.planar ? onPlane : axis))
  shapes.push(shape("text", {transform: `translate(11,${yAt(0.5)}) rotate(-90)`, "text-anchor": "middle"}, "dB to the beam"))

  for (const [low, high] of sectors) {
    shapes.push(shape("rect", {class: "target", x: x(low), y: top, width: Math.max(x(high) - x(low), 1), height: bottom - top}))
  }
  for (const cosine of nulls) shapes.push(shape("path", {class: "target", d: `M${x(cosine)},${top}V${bottom}`}))
  for (const corners of mask) {
    const heights = ([, level]) => yAt(Math.max(0, Math.min((level - scan.floor) / (scan.top - scan.floor), 1)))
    shapes.push(shape("polyline", {class: "mask", points: corners.map((corner) => `${x(corner[0])},${heights(corner)}`).join(" ")}))
  }
  const bytes = [...atob(levels)].map((letter) => letter.charCodeAt(0))
  const points = bytes.flatMap((byte, index) =>
    byte === UNSEEN ? [] : [`${x((2 * index) / (bytes.length - 1) - 1).toFixed(1)},${yAt(byte / (UNSEEN - 1)).toFixed(1)}`])
  shapes.push(shape("polyline", {class: "pattern", points: points.join(" ")}))
  part("plot").replaceChildren(...shapes)
}

function show() {
  const chosen = scan.cases[part("input").valueAsNumber]
  part("name").textContent = chosen.name
  part("input").setAttribute("aria-valuetext", chosen.name)
  drawPattern(chosen)
  part("figures").replaceChildren(...scan.labels.map((label, index) => {
    const card = element("div", "")
    card.append(element("dt", label), element("dd", chosen.figures[index]))
    return card
  }))
  part("remarks").replaceChildren(...chosen.remarks.map((text) => element("p", text, "warning")))
}

part("section").hidden = false
part("input").max = scan.cases.length - 1
part("input").value = Math.floor(scan.cases.length / 2)
part("input").addEventListener("input", show)
window.addEventListener("resize", show)
show()
