// A link whose query chooses controls or plots shows only those, to fit a frame on a course page.
// `courseFrame` is null on any other page.
window.nullsector.courseFrame = (() => {
  const {h, addStyle} = window.nullsector
  // A near miss, such as "plot", counts too: the server then says what was meant.
  if (![...new URLSearchParams(location.search).keys()].some((word) => /^(control|plot|readout)s?$/i.test(word))) return null
  addStyle(document.getElementById("frame-style").content.textContent)
  const firstLink = location.hash.slice(1)
  const full = h("a", {href: location.pathname + location.hash, target: "_blank", rel: "noopener"}, "Open the full dashboard ↗")

  return {
    query: location.search,
    // What the header holds in place of its tabs and tools.
    links: (open) => h("div.frame-links", {},
      h("button", {onclick: () => open(firstLink), title: "Go back to the settings that this page started with"}, "Reset"), full),
    follow({link, plots}) {
      full.href = location.pathname + (link ? `#${link}` : "")
      document.documentElement.dataset.plots = plots
    },
  }
})()
