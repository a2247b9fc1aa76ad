/**
 * Writes a short list of primitives into shared memory, and reads it back. Objects are left to `postMessage`: only a
 * structured clone can tell a plain one from, say, a `Map` whose prototype was changed.
 *
 * The first number is the list's length. Each item is its kind and one number: its value, or the length of a string,
 * whose code units follow.
 */
const constants = [undefined, null, false, true] as const
const numberKind = constants.length
const stringKind = constants.length + 1

/** Gives `false` if an item is an object, a bigint or a symbol, or if the list does not fit. */
export const encode = (items: ReadonlyArray<unknown>, memory: Float64Array): boolean => {
  let at = 0
  memory[at++] = items.length
  for (const item of items) {
    const text = typeof item === "string" ? item : ""
    const kind =
      typeof item === "number" ? numberKind : typeof item === "string" ? stringKind : constants.indexOf(item as null)
    if (kind === -1 || at + 2 + text.length > memory.length) return false
    memory[at++] = kind
    memory[at++] = typeof item === "number" ? item : text.length
    for (let index = 0; index < text.length; index++) memory[at++] = text.charCodeAt(index)
  }
  return true
}

export const decode = (memory: Float64Array): Array<unknown> => {
  let at = 0
  const items: Array<unknown> = []
  for (let left = memory[at++]!; left > 0; left--) {
    const kind = memory[at++]!
    const detail = memory[at++]!
    if (kind === stringKind) {
      let text = ""
      for (const end = at + detail; at < end; at++) text += String.fromCharCode(memory[at]!)
      items.push(text)
    } else items.push(kind === numberKind ? detail : constants[kind])
  }
  return items
}
