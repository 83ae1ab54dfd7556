const {h, mount, send, courseFrame} = window.nullsector

// Bokeh ships MathJax, which draws with paths and so needs no font and no network.
let mathjax = null
function typeset(element, tex) {
  mathjax ??= new Promise((resolve, reject) => {
    const src = document.querySelector('script[src*="bokeh.min.js"]').src.replace("bokeh.min", "bokeh-mathjax.min")
    document.head.append(h("script", {src, onload: resolve, onerror: reject}))
  }).then(() => Bokeh.require("models/text/mathjax/index"))
  mathjax.then(
    ({tex2svg}) => {
      element.replaceChildren(tex2svg(tex, {display: true}).querySelector("svg"))
      // The element around it carries the name.
      element.firstChild.setAttribute("aria-hidden", "true")
    },
    () => (element.textContent = tex))
}

const unbroken = (text) => text.replace(/(\d) dB/g, "$1\u00a0dB")

const lessonLink = (key) => `#lesson=${encodeURIComponent(key)}`

const backToOwn = (model) => h("button.offer", {onclick: () => send(model, {work: "own"})}, "Back to my design")

// Following the link itself would replace the user's design. A click only changes the screen.
function screenLink(model, tab, attributes, ...children) {
  function onclick(event) {
    event.preventDefault()
    send(model, {tab})
  }
  return h("a", {href: `#view.tab=${tab}`, "data-tab": tab, onclick, ...attributes}, ...children)
}

// Above an experiment: the way back to the list, and across to the other experiment.
function trail({experiments, experiment}, model) {
  return h("div.trail", {},
    screenLink(model, "lessons", {}, "‹ All lessons"),
    experiments.map(([key, title]) => (key === experiment ? h("h2", {tabindex: -1}, title) : screenLink(model, key, {}, title))),
    h("span", {}, "This experiment has arrays of its own. It does not use your design."))
}

function index({index: entries, examples, experiments, own}, model) {
  const sources = [...new Set(entries.map(([, source]) => source))]
  const card = ([key, , figures, title]) =>
    h("li", {}, h("a", {href: lessonLink(key)}, h("strong", {}, title), h("span", {}, figures)))
  const example = ([key, title, summary]) =>
    h("li", {}, h("a.example", {href: `#example=${key}`}, h("strong", {}, title), h("span", {}, summary)))
  const experiment = ([key, title, question]) =>
    h("li", {}, screenLink(model, key, {class: "example"}, h("strong", {}, title), h("span", {}, question)))
  return h("div.lessons", {},
    h("p", {}, "Each lesson opens a live design, says what to look at, and poses one thing to try. Your own design waits until you close it. ",
      own && backToOwn(model)),
    h("div.chapters", {}, sources.map((source) =>
      h("section", {}, h("h2", {}, source), h("ul", {}, entries.filter((entry) => entry[1] === source).map(card)))),
    h("section", {}, h("h2", {}, "The papers’ experiments"), h("ul", {}, experiments.map(experiment))),
    h("section", {}, h("h2", {}, "Examples to start from"), h("ul", {}, examples.map(example)))))
}

function banner({lesson, own}, steps, model) {
  const equation = lesson.equation && h("div.equation", {role: "math", "aria-label": lesson.equation})
  if (equation && !courseFrame) typeset(equation, lesson.equation)
  const turn = (key, label, sign) => (key
    ? h("a", {"data-turn": label, href: lessonLink(key), "aria-label": label}, sign)
    : screenLink(model, "lessons", {"data-turn": label, "aria-label": "All lessons"}, sign))
  const answer = h("p.answer", {id: "answer", hidden: true}, unbroken(lesson.answer))
  const reveal = h("button.reveal", {"aria-expanded": "false", "aria-controls": answer.id, onclick() {
    answer.hidden = !answer.hidden
    reveal.ariaExpanded = String(!answer.hidden)
  }}, "Answer")
  const keep = () => send(model, {step: null})
  return h("section.lesson", {"aria-label": "Lesson"},
    h("div.heading", {},
      h("h2", {tabindex: -1}, lesson.title), h("span.source", {}, [lesson.source, lesson.figures].filter(Boolean).join(": ")),
      own && h("div.leave", {}, h("button", {onclick: keep, title: "Close the lesson, and go on from its settings"}, "Keep these settings"), backToOwn(model)),
      h("div.turns", {}, turn(lesson.before, "Previous lesson", "‹"), lesson.place, turn(lesson.after, "Next lesson", "›"),
        h("button.quiet", {"aria-label": "Close the lesson", onclick: own ? () => send(model, {work: "own"}) : keep}, "✕"))),
    h("div.body", {}, h("p", {}, unbroken(lesson.text), " ", h("em", {}, lesson.caveat)), equation),
    h("div.actions", {}, steps, h("p", {}, lesson.attempt && h("strong", {}, "Try: "), unbroken(lesson.attempt), " ", lesson.answer && reveal)),
    answer)
}

export function render(context) {
  const {model} = context
  const element = h("div")
  const steps = h("div.steps", {role: "group", "aria-label": "Steps"})
  const crowding = h("p.crowding", {role: "status"})
  let shown = "{}"

  function take(step) {
    send(model, {step})
    // A phone has room for the steps and the plot, but not for the words as well.
    if (!courseFrame && matchMedia("(max-width: 760px)").matches) steps.scrollIntoView({block: "start"})
  }

  function draw(content) {
    if (content.index) return index(content, model)
    if (content.lesson) return banner(content, steps, model)
    return content.experiment ? trail(content, model) : ""
  }

  mount(context, ({steps: states = [], crowded = "", ...content}) => {
    crowding.textContent = crowded
    if (JSON.stringify(content) !== shown) {
      shown = JSON.stringify(content)
      const focused = element.getRootNode().activeElement
      steps.replaceChildren(...states.map(([label]) => h("button", {onclick: () => take(label)}, label)))
      element.replaceChildren(draw(content), crowding)
      // The focus stays on the arrow that was pressed, so that Enter goes on turning.
      if (focused) element.querySelector(focused.dataset.turn ? `[data-turn="${focused.dataset.turn}"]` : ".lesson h2, .trail h2")?.focus()
      document.documentElement.toggleAttribute("data-lesson", Boolean(content.lesson))
      document.documentElement.toggleAttribute("data-pictured", Boolean(content.lesson?.pictured))
      document.querySelector("main").scrollTo(0, 0)
    }
    states.forEach(([, taken], place) => steps.children[place].setAttribute("aria-pressed", taken))
  })
  return element
}
