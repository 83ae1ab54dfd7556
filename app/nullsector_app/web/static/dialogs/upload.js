// Collects the files that a user chose or dropped, and sends them to the server in pieces.
window.nullsector.dialogs.upload = ({ask, request}) => {
  const AT_ONCE = 4
  const isHidden = (path) => path.split("/").some((part) => part.startsWith(".") || part === "__MACOSX")

  // Each file comes with its path, which starts at the folder if one was chosen.
  const chosen = (files) => [...files].map((file) => [file.webkitRelativePath || file.name, file])

  async function inside(entry) {
    if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]]
    const reader = entry.createReader()
    const found = []
    for (let batch; (batch = await new Promise((...ends) => reader.readEntries(...ends))).length > 0;) {
      found.push(...(await Promise.all(batch.map(inside))).flat())
    }
    return found
  }

  async function dropped({items, files}) {
    const entries = [...items].map((item) => item.webkitGetAsEntry?.()).filter(Boolean)
    return entries.some((entry) => entry.isDirectory) ? (await Promise.all(entries.map(inside))).flat() : chosen(files)
  }

  // Gives a name for the whole. `onProgress` gets the fraction sent, and may throw to stop.
  async function sendFiles(all, onProgress) {
    const folder = all[0]?.[0].match(/^[^/]+\//)?.[0]
    const inOneFolder = folder != null && all.every(([path]) => path.startsWith(folder))
    const files = inOneFolder ? all.map(([path, file]) => [path.slice(folder.length), file]).filter(([path]) => !isHidden(path)) : all
    const {key, piece} = await ask({ask: "upload", files: files.map(([path, file]) => [path, file.size])})
    const pieces = files.flatMap(([, file], index) => Array.from({length: Math.ceil(file.size / piece) || 1},
      (_, number) => [`upload/${key}/${index}/${number * piece}`, file.slice(number * piece, (number + 1) * piece)]))
    const count = pieces.length
    let done = 0
    async function sendSome() {
      try {
        while (pieces.length > 0) {
          const [address, blob] = pieces.shift()
          const body = await blob.arrayBuffer().catch(() => Promise.reject(new Error("The browser could not read a file: choose it again.")))
          await request(address, {method: "PUT", body: new Blob([body])})
          onProgress(++done / count)
        }
      } finally {
        pieces.length = 0
      }
    }
    await Promise.all(Array.from({length: AT_ONCE}, sendSome))
    if (files.length === 1) return files[0][0]
    return inOneFolder ? folder.slice(0, -1) : `${files[0][0]} and ${files.length - 1} more`
  }

  return {chosen, dropped, sendFiles}
}
