// The line to the server: numbered requests, reconnecting, and saying why a connection failed.
Object.assign(window.nullsector, (() => {
  const root = document.documentElement
  const LONGEST_WAIT_MS = 5000
  // A request with no answer for this long has the connection checked.
  const SILENCE_MS = 8000
  const POLL_MS = 50
  // A drag waits for the server's answer before it sends again, but no longer than this.
  const PATIENCE_MS = 150
  const LOST = "The connection to the server is lost, and the results are out of date. Reconnecting…"
  const UNREACHABLE = "The server does not answer: check that nullsector is still running."
  let socket = null
  let token = ""
  let heardAt = 0
  let sent = 0
  let unsettled = []
  let attempts = 0
  // The number of the last request that could change a setting.
  let lastChange = 0
  // The dialogs' questions that wait for an answer: the latest of each kind.
  const unanswered = new Map()
  let tickets = 0

  const isOnline = () => root.dataset.online !== "false"
  const isWaiting = () => unsettled.length > 0 || unanswered.size > 0
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms))

  async function until(holds) {
    while (!holds()) await pause(POLL_MS)
  }

  // Messages from one drag, or one held key, share a gesture, and are undone together.
  let gesture = 0
  for (const type of ["pointerdown", "keydown", "focusout", "input"]) {
    addEventListener(type, (event) => {
      const goesOn = event.repeat || (type === "input" && event.composedPath()[0].type === "range")
      if (!goesOn) gesture++
    }, true)
  }

  // Every request is numbered, so that the server can say which ones its answer includes.
  function send(model, message) {
    if (!isWaiting()) heardAt = performance.now()
    root.dataset.busy = "true"
    const numbered = {...message, edit: ++sent, gesture}
    unsettled.push([model, numbered])
    if (Object.keys(message).length > 0) lastChange = sent
    if (isOnline()) model.send_msg(numbered)
    return sent
  }

  // The header's state, once it includes every change. It does not wait for a long calculation.
  async function upToDate(model) {
    const state = () => JSON.parse(model.content)
    const heard = () => state()?.edit ?? 0
    // An empty request has the server answer at once, after whatever the plots have sent.
    const prompt = isOnline() ? send(model, {}) : lastChange
    await until(() => heard() >= (isOnline() ? prompt : lastChange))
    return state()
  }

  // A question outlives a lost connection: it is asked again once that is back.
  function ask(model, question) {
    if (!isWaiting()) heardAt = performance.now()
    const message = {...question, ticket: ++tickets}
    if (question.ask === "close") unanswered.clear()
    // Deleting first keeps the questions in the order of asking.
    unanswered.delete(question.ask)
    if (isOnline()) model.send_msg(message)
    return new Promise((resolve, reject) => unanswered.set(question.ask, {model, message, resolve, reject}))
  }

  function takeAnswer(text) {
    const answer = JSON.parse(text)
    const asked = [...unanswered.values()].find(({message}) => message.ticket === answer.ticket)
    if (asked == null) return
    unanswered.delete(asked.message.ask)
    if (answer.error) asked.reject(new Error(answer.error))
    else asked.resolve(answer)
  }

  function settle(edit) {
    root.dataset.busy = String(edit == null || edit < sent)
    if (edit != null) unsettled = unsettled.filter(([, message]) => message.edit > edit)
  }

  const requestsAfter = (edit) => unsettled.map(([, message]) => message).filter((message) => message.edit > edit)

  function say(text) {
    const notice = document.querySelector(".offline")
    notice.hidden = !text
    notice.firstElementChild.textContent = text
  }

  // The server's view of this page, or null if it does not answer.
  async function status(refused) {
    const body = new URLSearchParams({token, refused})
    try {
      return await (await fetch("connection", {method: "POST", body, signal: AbortSignal.timeout(SILENCE_MS)})).json()
    } catch {
      return null
    }
  }

  async function explainRefusal() {
    const answer = await status(true)
    if (root.dataset.online != null) return
    root.dataset.refused = "true"
    say(`nullsector could not connect. ${answer?.cause ?? UNREACHABLE}`)
  }

  // Bokeh reports nothing when its first websocket fails, so the page watches the socket itself.
  window.WebSocket = class extends WebSocket {
    constructor(url, protocols) {
      super(url, protocols)
      if (protocols?.[0] !== "bokeh") return
      socket = this
      token = protocols[1]
      this.addEventListener("message", () => {
        this.answered = true
        heardAt = performance.now()
      })
      if (root.dataset.online != null) return
      this.addEventListener("close", () => root.dataset.online == null && explainRefusal())
      setTimeout(() => this.readyState === WebSocket.CONNECTING && explainRefusal(), 2 * SILENCE_MS)
    }
  }

  // A browser can take minutes to notice that a link is dead.
  async function checkSilentLink() {
    heardAt = performance.now()
    const checked = socket
    const since = heardAt
    if ((await status(false))?.connected || checked !== socket || heardAt > since) return
    if (root.dataset.online !== "true") return
    const tellBokeh = socket.onclose
    socket.onclose = socket.onmessage = socket.onerror = null
    socket.close(4000)
    tellBokeh(new CloseEvent("close", {code: 4000}))
  }

  async function reconnect(connection) {
    await pause(Math.min(500 * attempts++, LONGEST_WAIT_MS))
    // One failure may be the network's last hiccup, and is not yet worth a diagnosis.
    const answer = await status(!socket.answered && attempts > 3)
    if (answer == null) return reconnect(connection)
    // A server that is stopping has forgotten its pages too, and a reload would find nothing there.
    if (!answer.known) return attempts > 2 ? location.reload() : reconnect(connection)
    say(answer.cause ? `${LOST} ${answer.cause}` : LOST)
    // The drop may have cut a message in two.
    connection._receiver = new connection._receiver.constructor()
    connection.reconnect()
  }

  // Bokeh reconnects by replacing the whole document, which would start every component afresh.
  // This brings the models that are there up to date instead.
  function catchUp(doc, {doc_json, buffers}) {
    const events = []
    function flatten(value) {
      if (Array.isArray(value)) return value.map(flatten)
      if (value === null || typeof value !== "object") return value
      const flat = Object.fromEntries(Object.entries(value).map(([key, each]) => [key, flatten(each)]))
      if (flat.type !== "object" || flat.id == null) return flat
      const model = {id: flat.id}
      if (doc.get_model_by_id(flat.id) == null) events.push({kind: "MessageSent", msg_type: "new_model", msg_data: flat})
      else for (const [attr, now] of Object.entries(flat.attributes ?? {})) events.push({kind: "ModelChanged", model, attr, new: now})
      return model
    }
    flatten(doc_json.roots)
    doc.apply_json_patch({events}, buffers)
  }

  function watchConnection(doc) {
    root.dataset.online = "true"
    say("")
    doc.replace_with_json = () => {}
    doc.on_event("connection_lost", (_, event) => {
      if (root.dataset.online === "true") say(LOST)
      root.dataset.online = "false"
      const connection = event.connection.deref()
      connection._pull_doc_json = async () => {
        const pulled = await Object.getPrototypeOf(connection)._pull_doc_json.call(connection)
        catchUp(doc, pulled)
        return pulled
      }
      reconnect(connection)
    })
    doc.on_event("client_reconnected", () => {
      root.dataset.online = "true"
      attempts = 0
      say("")
      const heard = JSON.parse(doc.roots().find((each) => each.class_name === "Header").data.content)?.edit ?? 0
      for (const [model, message] of unsettled) if (message.edit > heard) model.send_msg(message)
      for (const {model, message} of unanswered.values()) model.send_msg(message)
    })
    addEventListener("offline", checkSilentLink)
    setInterval(() => {
      if (isOnline() && isWaiting() && performance.now() - heardAt > SILENCE_MS) checkSilentLink()
    }, 1000)
  }

  return {send, settle, ask, takeAnswer, upToDate, isOnline, pause, until, watchConnection, requestsAfter, PATIENCE_MS}
})())
