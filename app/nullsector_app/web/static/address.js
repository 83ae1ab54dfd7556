// The address bar and the browser's history, and the work that a tab keeps through a reload.
window.nullsector.addressBar = (model) => {
  const {send, requestsAfter, stored, courseFrame} = window.nullsector
  // Safari refuses more than 100 history updates in 30 seconds.
  const ADDRESS_DELAY_MS = 350
  const AFTER_PAINT_MS = 20
  // The frames of one course page share their tab's storage.
  const frame = courseFrame?.query ?? null
  const [WORK, ASIDE, UNANSWERED] = ["work", "aside", "unanswered"].map((name) => `nullsector-${name}${frame ?? ""}`)
  // The requests that need neither a drawing nor earlier steps, so that a new page can take them.
  const REPEATABLE = ["texts", "tab", "press", "step", "restore", "unpin"]

  // The server gives a large import back only to the browser that knows this secret. The history
  // holds it too, for a frame that is denied storage.
  const randomHex = () => Array.from(crypto.getRandomValues(new Uint32Array(4)), (word) => word.toString(16).padStart(8, "0")).join("")
  const owner = stored("nullsector-owner") ?? history.state?.owner ?? randomHex()
  stored("nullsector-owner", owner)

  // The server's latest state, and whether the address has yet to show it.
  let latest = null
  let isDue = false
  let timer = null
  let writtenAt = -Infinity
  // The number of the request that last opened a link, and what the present history entry is of.
  let opened = 0
  let entry = null
  // A link that is followed changes the address a moment before its event comes, and must not be overwritten.
  let known = location.hash

  // The address lags behind the settings, so the tab keeps both. `unused` names imports that are switched off.
  function keepWork() {
    stored(WORK, JSON.stringify({link: latest.link + latest.unused, address: known}), "sessionStorage")
    if (model.aside !== stored(ASIDE, undefined, "sessionStorage")) stored(ASIDE, model.aside, "sessionStorage")
  }

  function write(method) {
    const {link, unused} = latest
    const isShown = link === location.hash.slice(1)
    if (location.hash !== known || (isShown && unused === (history.state?.unused ?? ""))) return
    const address = location.pathname + location.search + (link ? `#${link}` : "")
    history[isShown ? "replaceState" : method]({owner, unused}, "", address)
    known = location.hash
    if (method === "replaceState") writtenAt = performance.now()
    keepWork()
  }

  function flush() {
    clearTimeout(timer)
    if (isDue) write("replaceState")
    isDue = false
  }

  function open(more = {}) {
    isDue = false
    entry = null
    known = location.hash
    opened = send(model, {link: known.slice(1) + (history.state?.unused ?? ""), owner, frame, ...more})
  }

  function start() {
    const work = JSON.parse(stored(WORK, undefined, "sessionStorage"))
    const edits = JSON.parse(stored(UNANSWERED, undefined, "sessionStorage") ?? "[]")
    stored(UNANSWERED, "[]", "sessionStorage")
    if (work == null) return open()
    const before = {link: work.link, aside: stored(ASIDE, undefined, "sessionStorage")}
    const isReload = performance.getEntriesByType("navigation")[0]?.type !== "navigate" && work.address === location.hash
    if (frame && !isReload) return open()
    open(isReload ? {before, link: work.link} : {before})
    if (isReload) for (const edit of edits) send(model, edit)
  }

  addEventListener("hashchange", () => open())
  addEventListener("pagehide", () => {
    const edits = requestsAfter(latest?.edit ?? 0).filter((edit) => REPEATABLE.some((kind) => kind in edit))
    stored(UNANSWERED, JSON.stringify(edits), "sessionStorage")
  })
  start()

  // Edits rewrite the present entry of the history. Another screen or an import starts a new one.
  return (state) => {
    // An answer from before Back or Forward must not overwrite where that led.
    if (state.edit < opened) return
    const before = entry
    entry = `${state.tab} ${state.imports}`
    const isNewEntry = before != null && before !== entry
    if (isNewEntry) flush()
    latest = state
    keepWork()
    if (isNewEntry) return write("pushState")
    clearTimeout(timer)
    isDue = true
    timer = setTimeout(flush, ADDRESS_DELAY_MS)
    // Writing the address makes the browser lay the page out, so it waits until the plots are painted.
    if (document.documentElement.dataset.busy === "false" && performance.now() - writtenAt > ADDRESS_DELAY_MS) {
      requestAnimationFrame(() => setTimeout(flush, AFTER_PAINT_MS))
    }
  }
}
