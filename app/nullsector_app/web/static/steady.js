// Holds the plot that the user is working on in its place, while the words around it grow and shrink.
// The page scrolls to make up the difference. Where it cannot, blank space does.
window.nullsector.steady = (() => {
  // Bokeh adds and removes plots a moment after the rest of an update.
  const WATCHED_FRAMES = 30
  // The drawing area that is held, its top in the window, and its top in the scrolled content.
  let held = null
  let framesLeft = 0

  const main = () => document.querySelector("main")
  const results = () => document.querySelector(".results")
  const figureOf = (event) => event.composedPath().find((each) => each.tagName === "FIGURE")

  function measure(area) {
    const top = area.getBoundingClientRect().top
    return {area, top, inContent: top + main().scrollTop}
  }

  function hold(figure) {
    const area = figure.querySelector(".canvas, .stage")
    if (area !== held?.area) held?.area.removeAttribute("style")
    // A longer legend must not squeeze the picture, and a shorter page must not pull it down.
    const height = `${area.getBoundingClientRect().height}px`
    Object.assign(area.style, {flex: "none", height, minHeight: height})
    results().style.minHeight = `${Math.max(results().offsetHeight, main().clientHeight)}px`
    main().style.overflowAnchor = "none"
    held = measure(area)
  }

  function release() {
    if (held == null) return
    for (const element of [held.area, results(), main()]) element.removeAttribute("style")
    held = null
  }

  function keepInPlace() {
    if (!held?.area.isConnected) return release()
    const now = measure(held.area)
    if (now.inContent === held.inContent) {
      // The user has scrolled, unless this is only the rounding of our own last scroll.
      if (Math.abs(now.top - held.top) >= 1) held = now
      return
    }
    const blank = parseFloat(results().style.paddingTop) || 0
    const wanted = main().scrollTop + now.top - held.top - blank
    results().style.paddingTop = `${Math.max(0, -wanted)}px`
    main().scrollTop = Math.max(0, wanted)
    // Scrolling goes by whole pixels. Keeping the old top stops the rounding from adding up.
    held = {...measure(held.area), top: held.top}
  }

  function watch() {
    keepInPlace()
    if (--framesLeft > 0) requestAnimationFrame(watch)
  }

  // A frame on a course page does not scroll, and its words stand under its plots.
  if (!window.nullsector.courseFrame) addEventListener("pointerdown", (event) => figureOf(event) && hold(figureOf(event)), true)
  addEventListener("scroll", keepInPlace, true)
  for (const type of ["click", "input", "keydown", "hashchange"]) {
    addEventListener(type, (event) => figureOf(event) || release(), true)
  }
  // A phone's address bar changes the window's height at any scroll, and its width only at a turn.
  let width = innerWidth
  addEventListener("resize", () => {
    if (innerWidth !== width) release()
    width = innerWidth
  })

  // Call it after anything is drawn.
  return () => {
    if (held == null) return
    queueMicrotask(keepInPlace)
    if (framesLeft === 0) requestAnimationFrame(watch)
    framesLeft = WATCHED_FRAMES
  }
})()
