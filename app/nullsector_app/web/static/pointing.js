// In pixels: how near a pointer must come to a line or a mark, and how far it may stray in a click.
window.nullsector.aim = ({pointerType}) => (pointerType === "touch" ? {line: 14, mark: 22, click: 10} : {line: 6, mark: 12, click: 4})

window.nullsector.clamp = (value, low, high) => Math.max(low, Math.min(high, value))

// Tells the server of a click or a drag on a plot. While a handle is `held`, it leaves the scales as they are.
window.nullsector.report = (handler, [x, y], held = false) =>
  window.dispatchEvent(new CustomEvent("nullsector-point", {detail: {point: handler, x, y, held}}))

// Dragging a plot's handles and clicking its marks. Both report a point to the server.
window.nullsector.pointing = (canvas, figure, caption) => {
  const {h, aim, clamp, report, PATIENCE_MS} = window.nullsector
  const CURSORS = {x: "ew-resize", y: "ns-resize", radius: "move", free: "move"}
  const RING = 6
  const guide = h("div.drag-guide", {hidden: true})
  canvas.append(guide)
  let view = null
  let drag = null
  let pressed = null

  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1])

  // The present axes. A drag keeps those that it began with.
  function axes() {
    if (!view?.el.isConnected) view = [...Bokeh.index.all_views()].find((each) => each.model === figure)
    const {left, right, top, bottom} = view.frame.bbox
    const origin = view.el.getBoundingClientRect()
    const {start: x0, end: x1} = figure.x_range
    const {start: y0, end: y1} = figure.y_range
    const {degrees} = caption()
    const shown = (x) => (degrees ? (Math.asin(clamp(x, -1, 1)) * 180) / Math.PI : x)
    const plain = (x) => (degrees ? Math.sin((x * Math.PI) / 180) : x)
    const pointer = (event) => [event.clientX - origin.left, event.clientY - origin.top]
    return {
      frame: {left, top, width: right - left, height: bottom - top},
      inside: (event) => view.frame.bbox.contains(...pointer(event)),
      pointer: (event) => [clamp(pointer(event)[0], left, right), clamp(pointer(event)[1], top, bottom)],
      toPixel: (x, y) => [left + ((shown(x) - x0) / (x1 - x0)) * (right - left), bottom - ((y - y0) / (y1 - y0)) * (bottom - top)],
      toData: ([x, y]) => [plain(x0 + ((x - left) / (right - left)) * (x1 - x0)), y0 + ((bottom - y) / (bottom - top)) * (y1 - y0)],
    }
  }

  function nearestOnSegment(point, a, b) {
    const [dx, dy] = [b[0] - a[0], b[1] - a[1]]
    const along = clamp(((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy || 1), 0, 1)
    return [a[0] + along * dx, a[1] + along * dy]
  }

  // The handle, or else the mark, that is nearest to the pointer and within reach.
  function target(event) {
    const {handles, clicks} = caption() ?? {}
    if (!(handles?.length || clicks)) return null
    const scales = axes()
    if (!scales.inside(event)) return null
    const point = scales.pointer(event)
    let best = null
    let reach = aim(event).line
    const consider = (pixel, found) => {
      if (distance(pixel, point) <= reach) [best, reach] = [{...found, pixel, scales}, distance(pixel, point)]
    }
    for (const handle of handles) {
      const corners = handle.x.map((x, index) => (x == null ? [NaN, NaN] : scales.toPixel(x, handle.y[index])))
      corners.slice(1).forEach((corner, index) => consider(nearestOnSegment(point, corners[index], corner), {handle, corners}))
    }
    if (best != null || !clicks) return best
    reach = aim(event).mark
    for (const {glyph, visible, tags, data_source: source} of figure.renderers) {
      if (!visible || glyph.type !== "Scatter") continue
      const heights = source.data[tags[0]]
      source.data.x.forEach((x, index) => consider(scales.toPixel(x, heights[index]), {mark: [x, heights[index]]}))
    }
    return best
  }

  // The guide follows the pointer at once, while the server draws the mask itself.
  function showGuide({handle: {moves}, corners, scales: {frame}}, [x, y]) {
    let box = moves === "x" ? {...frame, left: x, width: 0} : {...frame, top: y, height: 0}
    if (moves === "radius") {
      const ends = (axis) => [Math.min, Math.max].map((end) => end(...corners.map((corner) => corner[axis]).filter(Number.isFinite)))
      const centre = [0, 1].map((axis) => (ends(axis)[0] + ends(axis)[1]) / 2)
      const radius = distance(centre, [x, y])
      box = {left: centre[0] - radius, top: centre[1] - radius, width: 2 * radius, height: 2 * radius}
    }
    if (moves === "free") box = {left: x - RING, top: y - RING, width: 2 * RING, height: 2 * RING}
    for (const [side, pixels] of Object.entries(box)) guide.style[side] = `${pixels}px`
    guide.style.borderRadius = box.width && box.height ? "50%" : 0
    guide.hidden = false
  }

  function follow(event, final) {
    const {handle, pixel, scales} = drag
    const [x, y] = scales.pointer(event)
    drag.moved ||= distance([x, y], drag.start) > 1
    if (!drag.moved) return
    const now = [handle.moves === "y" ? pixel[0] : x, handle.moves === "x" ? pixel[1] : y]
    showGuide(drag, now)
    clearTimeout(drag.timer)
    const wait = drag.sentAt + PATIENCE_MS - performance.now()
    if (!final && wait > 0 && document.documentElement.dataset.busy === "true") {
      drag.timer = setTimeout(() => drag && follow(event, false), wait)
      return
    }
    drag.sentAt = performance.now()
    drag.place = scales.toData(now)
    report(handle.selects, drag.place, !final)
  }

  function endDrag() {
    clearTimeout(drag?.timer)
    drag = pressed = null
    guide.hidden = true
    canvas.style.cursor = ""
  }

  // It is caught on its way down, so that Bokeh's own tools do not start a drag too.
  canvas.addEventListener("pointerdown", (event) => {
    const found = event.button === 0 && target(event)
    pressed = found?.mark ? {...found, at: [event.clientX, event.clientY]} : null
    if (!found?.handle) return
    event.stopPropagation()
    event.preventDefault()
    canvas.setPointerCapture(event.pointerId)
    canvas.style.cursor = CURSORS[found.handle.moves]
    drag = {...found, start: found.scales.pointer(event), sentAt: -Infinity}
  }, true)
  canvas.addEventListener("pointermove", (event) => {
    if (drag) return follow(event, false)
    const found = event.buttons === 0 && target(event)
    if (found) view.canvas_view.events_el.style.cursor = found.handle ? CURSORS[found.handle.moves] : "pointer"
  })
  canvas.addEventListener("pointerup", (event) => {
    if (drag) follow(event, true)
    else if (pressed && distance(pressed.at, [event.clientX, event.clientY]) < aim(event).click) report(caption().clicks, pressed.mark)
    endDrag()
  }, true)
  canvas.addEventListener("pointercancel", () => {
    if (drag?.place) report(drag.handle.selects, drag.place)
    endDrag()
  }, true)
  // A finger on a handle drags it, and does not scroll the page.
  canvas.addEventListener("touchmove", (event) => drag && event.preventDefault(), {capture: true, passive: false})
}
