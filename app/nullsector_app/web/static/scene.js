// Draws a scene on a 2-D canvas. It is unpacked and painted only while in sight.
const {h, mount, aim, clamp, report, minus, legendEntry, colourScale, PATIENCE_MS} = window.nullsector
const MARGIN_X = 34
const MARGIN_Y = 24
const SHADES = 96

function floats(text) {
  if (text == null) return null
  const bytes = atob(text)
  const array = new Uint8Array(bytes.length)
  for (let i = 0; i < bytes.length; i++) array[i] = bytes.charCodeAt(i)
  return new Float32Array(array.buffer)
}

const unpacked = (mark) => ({...mark, points: floats(mark.points), values: floats(mark.values), sizes: floats(mark.sizes),
  readings: mark.readings.map(([name, values, unit]) => [name, floats(values), unit])})

// A function from a value, and a brightness, to a colour.
function shader({low, high, colours}) {
  const stops = colours.map((colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)))
  const made = new Map()
  return (value, light = 1) => {
    const shade = Math.round(clamp((value - low) / (high - low), 0, 1) * SHADES)
    const lit = Math.round(light * 24)
    const key = shade * 32 + lit
    if (!made.has(key)) {
      const place = (shade / SHADES) * (stops.length - 1)
      const first = Math.min(Math.floor(place), stops.length - 2)
      made.set(key, `rgb(${stops[first].map((from, i) => Math.round(((from + (stops[first + 1][i] - from) * (place - first)) * lit) / 24))})`)
    }
    return made.get(key)
  }
}

// Points (x, y, z) to (pixel x, pixel y, nearness in pixels), as Camera.project has it.
function projector(scene, view, width, height) {
  const [turn, rise] = [view.turn, view.rise].map((angle) => (angle * Math.PI) / 180)
  const cosTurn = Math.cos(turn)
  const sinTurn = Math.sin(turn)
  const cosRise = Math.cos(rise)
  const sinRise = Math.sin(rise)
  const [[left, right], [low, high]] = scene.camera ? [[-1, 1], [Math.min(-sinRise, scene.ranges[1][0]), 1]] : scene.ranges
  const unit = view.zoom * Math.min((width - 2 * MARGIN_X) / (right - left), (height - 2 * MARGIN_Y) / (high - low))
  const x0 = width / 2 + view.x - (unit * (left + right)) / 2
  const y0 = height / 2 + view.y + (unit * (low + high)) / 2
  const project = (points) => {
    const seen = new Float32Array(points.length)
    for (let i = 0; i < points.length; i += 3) {
      const away = sinTurn * points[i] + cosTurn * points[i + 1]
      seen[i] = x0 + unit * (cosTurn * points[i] - sinTurn * points[i + 1])
      seen[i + 1] = y0 - unit * (sinRise * away + cosRise * points[i + 2])
      seen[i + 2] = unit * (sinRise * points[i + 2] - cosRise * away)
    }
    return seen
  }
  // A step in pixels as a step (x, y) in the array's plane. Seen from the side, it has no depth.
  const step = (dx, dy) => {
    const across = dx / unit
    const away = sinRise > 0.1 ? -dy / unit / sinRise : 0
    return [cosTurn * across + sinTurn * away, cosTurn * away - sinTurn * across]
  }
  return {project, step, unit, origin: [x0, y0]}
}

function trace(pen, seen, width, dash = []) {
  pen.beginPath()
  for (let i = 0; i < seen.length; i += 3) if (!isNaN(seen[i])) pen[isNaN(seen[i - 3]) ? "moveTo" : "lineTo"](seen[i], seen[i + 1])
  pen.lineWidth = width
  pen.setLineDash(dash)
  pen.stroke()
}

function circle(pen, x, y, radius) {
  pen.beginPath()
  pen.arc(x, y, radius, 0, 2 * Math.PI)
}

const PAINTERS = {
  guide(pen, {seen, label}) {
    pen.globalAlpha = label ? 0.9 : 0.4
    trace(pen, seen, 1)
  },
  line: (pen, {seen}) => trace(pen, seen, 1.4),
  dashed: (pen, {seen}) => trace(pen, seen, 1.2, [4, 4]),
  area(pen, {seen}) {
    trace(pen, seen, 1)
    pen.globalAlpha = 0.3
    pen.fill()
  },
  arrow(pen, {seen: [x0, y0, , x, y]}) {
    const angle = Math.atan2(y - y0, x - x0)
    const back = (side, length) => [x - length * Math.cos(angle + side), y - length * Math.sin(angle + side), 0]
    trace(pen, [x0, y0, 0, ...back(0, 8)], 2.25)
    trace(pen, [...back(0.35, 12), x, y, 0, ...back(-0.35, 12)], 1)
    pen.fill()
  },
  dots(pen, {seen, values, sizes}, {shade, dot, edge}) {
    Object.assign(pen, {strokeStyle: edge, lineWidth: 0.6})
    for (let n = 0; n < values.length; n++) {
      pen.fillStyle = shade(values[n])
      circle(pen, seen[3 * n], seen[3 * n + 1], Math.max(dot * sizes[n], 1.2))
      pen.fill()
      if (dot > 3) pen.stroke()
    }
  },
  rings(pen, {seen}, {dot}) {
    pen.lineWidth = Math.min(1.5, dot / 3)
    for (let i = 0; i < seen.length; i += 3) {
      circle(pen, seen[i], seen[i + 1], 1.3 * dot + 0.5)
      pen.stroke()
    }
  },
  crosses(pen, {seen}, {dot}) {
    const arm = clamp(0.8 * dot, 3.5, 6)
    for (let i = 0; i < seen.length; i += 3) {
      for (const slope of [-arm, arm]) trace(pen, [seen[i] - arm, seen[i + 1] - slope, 0, seen[i] + arm, seen[i + 1] + slope, 0], 2)
    }
  },
  // The farthest facets first, each lit by how squarely it faces the viewer.
  surface(pen, {seen, values, columns}, {shade, turning}) {
    const facets = []
    for (let n = 0; n < values.length - columns; n++) {
      if ((n + 1) % columns === 0) continue
      const corners = [n, n + 1, n + columns + 1, n + columns]
      facets.push([corners.reduce((sum, corner) => sum + seen[3 * corner + 2], 0), corners])
    }
    pen.lineWidth = 0.7
    for (const [, corners] of facets.sort((a, b) => a[0] - b[0])) {
      const [a, b] = [0, 1].map((from) => [0, 1, 2].map((axis) => seen[3 * corners[from + 2] + axis] - seen[3 * corners[from] + axis]))
      const normal = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
      if (Math.abs(normal[2]) < 0.02) continue
      const level = corners.reduce((sum, corner) => sum + values[corner], 0) / 4
      pen.fillStyle = shade(level, 0.62 + (0.38 * Math.abs(normal[2])) / Math.hypot(...normal))
      pen.beginPath()
      for (const corner of corners) pen.lineTo(seen[3 * corner], seen[3 * corner + 1])
      pen.fill()
      // An outline closes the seams between facets, but more than doubles the time.
      if (turning) continue
      pen.strokeStyle = pen.fillStyle
      pen.closePath()
      pen.stroke()
    }
  },
}

// Words that would cover others move outward and then up or down, or are left out if they are minor.
function write(pen, texts, {project, origin}, width, height, style) {
  const taken = []
  Object.assign(pen, {textAlign: "center", textBaseline: "middle", lineWidth: 3.5, strokeStyle: style("--card")})
  for (const {words, at, colour} of texts) {
    const [x, y] = project(at)
    if (x < 0 || x > width || y < 0 || y > height) continue
    pen.font = `${colour ? "600 " : ""}12px ${style("--font")}`
    const half = Math.min(pen.measureText(words).width / 2, width / 2 - 4)
    const angle = at[2] < 0 ? Math.PI / 2 : Math.atan2(y - origin[1], x - origin[0])
    const outward = at[2] < 0 && at[0] > 0 ? half : clamp(2 * Math.cos(angle), -1, 1) * (half + 5)
    const box = {x: clamp(x + outward, half + 2, width - half - 2), y: clamp(y + 11 * Math.sin(angle), 8, height - 8), half}
    const covers = () => taken.some((other) => Math.abs(other.x - box.x) < other.half + half + 3 && Math.abs(other.y - box.y) < 13)
    const aside = clamp(box.x + 30 * Math.sign(outward), half + 2, width - half - 2)
    if (colour && covers()) box.x = aside
    for (let step = 1, from = box.y; colour && covers() && step < 16; step++) box.y = clamp(from + 14 * Math.ceil(step / 2) * (-1) ** step, 8, height - 8)
    if (covers()) continue
    taken.push(box)
    pen.fillStyle = style(colour ? "--ink" : "--soft")
    pen.strokeText(words, box.x, box.y, 2 * half)
    pen.fillText(words, box.x, box.y, 2 * half)
  }
}

export function render(context) {
  const title = h("h2")
  const legend = h("div.legend")
  const toggles = h("div.toggles")
  const canvas = h("canvas", {role: "img", tabindex: 0})
  const reading = h("div.reading", {hidden: true})
  const figure = h("figure.scene", {}, h("figcaption", {}, title, legend), h("div.stage", {}, canvas, reading), toggles)
  const hidden = new Set()
  let scene = null
  let marks = null
  let view = null
  let drag = null
  let captioned = null
  let inSight = false
  let frame = 0

  const home = () => ({turn: scene.camera?.turn_deg ?? 0, rise: scene.camera?.rise_deg ?? 0, zoom: 1, x: 0, y: 0})
  const repaint = () => (frame ||= inSight && scene ? requestAnimationFrame(paint) : 0)

  function paint() {
    frame = 0
    const width = canvas.clientWidth
    const height = canvas.clientHeight
    const ratio = devicePixelRatio
    if (width <= 2 * MARGIN_X) return
    Object.assign(canvas, {width: width * ratio, height: height * ratio})
    const pen = canvas.getContext("2d")
    const styles = getComputedStyle(canvas)
    const camera = projector(scene, view, width, height)
    const style = (name) => styles.getPropertyValue(name)
    const look = {shade: scene.scale && shader(scene.scale), dot: clamp(scene.dotRadius * camera.unit, 1.5, 9), edge: style("--soft"), turning: drag?.moved}
    pen.scale(ratio, ratio)
    pen.lineJoin = "round"
    marks ??= scene.marks.map(unpacked)
    for (const mark of marks) {
      mark.seen = hidden.has(mark.label) ? null : camera.project(mark.points)
      if (mark.seen == null) continue
      pen.save()
      pen.strokeStyle = pen.fillStyle = mark.colour
      PAINTERS[mark.shape](pen, mark, look)
      pen.restore()
    }
    write(pen, scene.texts, camera, width, height, style)
    if (drag?.element && drag.moved) {
      Object.assign(pen, {strokeStyle: style("--ink"), lineWidth: 1.5})
      circle(pen, ...drag.pixel, look.dot + 3)
      pen.stroke()
    }
    // A click is aimed at what is painted, even where a newer scene has come since.
    canvas.painted = {marks, view: {...view}, step: camera.step, dot: look.dot, dragScale: scene.dragScale}
  }

  function showOrHide(label, button) {
    if (!hidden.delete(label)) hidden.add(label)
    button.setAttribute("aria-pressed", String(!hidden.has(label)))
    repaint()
  }

  function caption() {
    const entries = [...new Map(scene.marks.filter((mark) => mark.label).map((mark) => [mark.label, [mark.label, mark.colour, mark.shape]])).values()]
    const wanted = JSON.stringify([scene.title, scene.description, entries, scene.scale, scene.toggles, !scene.dragScale])
    if (wanted === captioned) return
    captioned = wanted
    const focused = figure.getRootNode().activeElement?.textContent
    const hints = [scene.camera && "drag to turn", scene.clicks && `click an element to kill or revive it${scene.dragScale ? ", or drag it" : ""}`]
    figure.dataset.scene = scene.key
    title.replaceChildren(scene.title, h("small", {}, hints.filter(Boolean).join("; ")))
    canvas.setAttribute("aria-label", `${scene.title}. ${scene.description}${scene.camera ? " The arrow keys turn it." : ""}`)
    legend.replaceChildren(...entries.map((entry) => legendEntry(entry, !hidden.has(entry[0]), (event) => showOrHide(entry[0], event.currentTarget))))
    if (scene.scale) legend.append(colourScale(scene.scale))
    toggles.replaceChildren(...scene.toggles.map(({label, selects, is_on: isOn}) => h("button", {"aria-pressed": String(isOn), onclick: () => report(selects, [0, 0])}, label)))
    for (const button of figure.querySelectorAll("button")) if (button.textContent === focused) button.focus({preventScroll: true})
  }

  // The readings of the painted point that is nearest to the pointer and within reach.
  function readingsAt(event, reach = aim(event).mark) {
    const {offsetX, offsetY} = event
    let best = null
    for (const {seen, readings} of canvas.painted?.marks ?? []) {
      for (let n = 0; seen && readings.length && 3 * n < seen.length; n++) {
        const distance = Math.hypot(seen[3 * n] - offsetX, seen[3 * n + 1] - offsetY)
        if (distance <= reach) [best, reach] = [readings.map(([name, values, unit]) => [name, values[n], unit]), distance]
      }
    }
    return best
  }

  function hover(event) {
    const found = readingsAt(event)
    reading.hidden = found == null
    canvas.style.cursor = found && scene.clicks ? "pointer" : scene.camera || view.zoom > 1 ? "grab" : ""
    if (found == null) return
    const shown = (value) => minus(Number.isInteger(value) ? value : Number((Math.abs(value) < 1e-9 ? 0 : value).toPrecision(4)))
    reading.textContent = found.map(([name, value, unit]) => `${name}  ${shown(value)}${unit}`).join("\n")
    const [x, y] = [event.offsetX + 14, event.offsetY + 14]
    reading.style.left = `${x + reading.offsetWidth > canvas.clientWidth ? x - 28 - reading.offsetWidth : x}px`
    reading.style.top = `${Math.min(y, canvas.clientHeight - reading.offsetHeight)}px`
  }

  function move(dx, dy, slide) {
    if (scene.camera && !slide) Object.assign(view, {turn: view.turn + 0.5 * dx, rise: clamp(view.rise + 0.5 * dy, scene.ranges[1][0] > -1 ? 0 : -90, 90)})
    else if (view.zoom > 1) Object.assign(view, {x: view.x + dx, y: view.y + dy})
    repaint()
  }

  function zoom(factor, x = 0, y = 0) {
    const growth = clamp(view.zoom * factor, 1, 2000) / view.zoom
    Object.assign(view, {zoom: view.zoom * growth, x: x + (view.x - x) * growth, y: y + (view.y - y) * growth})
    if (view.zoom < 1.001) Object.assign(view, {zoom: 1, x: 0, y: 0})
    repaint()
  }

  function reset() {
    view = home()
    repaint()
  }

  // The element under the pointer, with the scales of this moment, since the picture is refitted as it moves.
  function grab(event) {
    const {dot, step, dragScale} = canvas.painted ?? {}
    // On a plane the pointer must be on the dot, so that there is room left to turn the picture.
    const found = dragScale && !event.shiftKey && readingsAt(event, scene.camera ? dot + 1 : undefined)
    if (!found) return null
    const {Element: number, x, y} = Object.fromEntries(found)
    return {number, x, y, step, dragScale, from: [event.offsetX, event.offsetY], sentAt: 0}
  }

  function carry(final) {
    const {element, pixel} = drag
    clearTimeout(element.timer)
    const wait = element.sentAt + PATIENCE_MS - performance.now()
    if (!final && wait > 0) return void (element.timer = setTimeout(() => drag?.element === element && carry(false), wait))
    element.sentAt = performance.now()
    const [dx, dy] = element.step(pixel[0] - element.from[0], pixel[1] - element.from[1])
    report(`element_${element.number}`, [element.x + element.dragScale * dx, (element.y ?? 0) + element.dragScale * dy], !final)
  }

  function endDrag() {
    if (drag?.element && drag.moved) carry(true)
    if (drag?.moved) repaint()
    drag = null
  }

  const listeners = {
    pointerdown(event) {
      if (event.button !== 0) return
      drag = {x: event.clientX, y: event.clientY, moved: false, element: grab(event)}
      canvas.setPointerCapture(event.pointerId)
    },
    pointermove(event) {
      if (drag == null) return hover(event)
      const [dx, dy] = [event.clientX - drag.x, event.clientY - drag.y]
      if (!drag.moved && Math.hypot(dx, dy) < aim(event).click) return
      drag = {...drag, x: event.clientX, y: event.clientY, moved: true, pixel: [event.offsetX, event.offsetY]}
      reading.hidden = true
      if (drag.element) return void (carry(false), repaint())
      move(dx, dy, event.shiftKey)
    },
    pointerup(event) {
      const found = drag && !drag.moved && scene.clicks && readingsAt(event)
      if (found) report(scene.clicks, [found[0][1], 0])
      endDrag()
    },
    pointercancel: endDrag,
    pointerleave: () => (reading.hidden = true),
    dblclick: (event) => (scene.clicks && readingsAt(event)) || reset(),
    // Only with Ctrl, so that the wheel still scrolls the page.
    wheel(event) {
      if (!event.ctrlKey) return
      event.preventDefault()
      zoom(Math.exp(-event.deltaY / 300), event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2)
    },
    keydown(event) {
      const step = (scene.camera || view.zoom > 1) && {ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20]}[event.key]
      const act = step ? () => move(...step, event.shiftKey) : {"+": () => zoom(1.5), "-": () => zoom(1 / 1.5), Home: reset}[event.key]
      if (!act || event.ctrlKey || event.metaKey || event.altKey) return
      event.preventDefault()
      act()
    },
  }
  for (const [name, listener] of Object.entries(listeners)) canvas.addEventListener(name, (event) => void (scene && listener(event)), {passive: false})

  const observers = [new ResizeObserver(repaint), new MutationObserver(repaint), new IntersectionObserver((entries) => {
    inSight = entries.at(-1).isIntersecting
    repaint()
  })]
  observers[0].observe(canvas)
  observers[1].observe(document.documentElement, {attributeFilter: ["data-theme"]})
  observers[2].observe(canvas)
  context.model.on("remove", () => observers.forEach((observer) => observer.disconnect()))

  mount(context, (content) => {
    scene = content
    marks = null
    view ??= home()
    caption()
    repaint()
  })
  return figure
}
