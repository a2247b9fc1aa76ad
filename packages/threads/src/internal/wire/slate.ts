/** A short list of primitives, written in shared memory as numbers: its length, and then each item's kind and value. */

const constants = [undefined, null, false, true] as const
const numberKind = constants.length
const stringKind = numberKind + 1

/** Gives `false` if an item is of another type, or there is not enough room. */
export const write = (slate: Float64Array, items: ReadonlyArray<unknown>): boolean => {
  let at = 0
  slate[at++] = items.length
  for (let index = 0; index < items.length; index++) {
    const item = items[index]
    if (at + 2 + (typeof item === "string" ? item.length : 0) > slate.length) return false
    if (typeof item === "number") {
      slate[at++] = numberKind
      slate[at++] = item
    } else if (typeof item === "string") {
      slate[at++] = stringKind
      slate[at++] = item.length
      for (let unit = 0; unit < item.length; unit++) slate[at++] = item.charCodeAt(unit)
    } else if ((slate[at++] = constants.indexOf(item as undefined)) === -1) return false
  }
  return true
}

export const read = (slate: Float64Array): Array<unknown> => {
  const items: Array<unknown> = []
  for (let at = 1; items.length < slate[0]!;) {
    const kind = slate[at++]!
    if (kind === numberKind) items.push(slate[at++])
    else if (kind === stringKind) {
      let text = ""
      for (let left = slate[at++]!; left > 0; left--) text += String.fromCharCode(slate[at++]!)
      items.push(text)
    } else items.push(constants[kind])
  }
  return items
}
