import * as check from "./check.ts"

const warned = new Set<string>()

/** Warns on the console, once for each text. */
export const warnOnce = (message: string): void => {
  // Options may be built from data, so the memory of warnings is bounded.
  if (warned.has(message) || warned.size >= 1000) return
  warned.add(message)
  console.warn(`millrace: ${message}`)
}

/** How many letters must be added, removed or changed to turn one name into the other. */
export const distance = (a: string, b: string): number => {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j]! + 1, row[j + 1]! + 1, row[j]! + +(a[i] !== b[j])))
    row = next
  }
  return row[b.length]!
}

/**
 * Warns of each option that is set and is none of `names`, and names the nearest that is. It is no error, since one
 * object may serve many calls. `path` stands before each name, as `"batch."` does.
 */
export const warnOfUnknown = (options: object, names: ReadonlyArray<string>, path = ""): void => {
  for (const name in options) {
    // What is inherited, such as the `abort` of a controller that stands for `{ signal }`, was not meant as an option.
    if (
      names.includes(name) ||
      !Object.hasOwn(options, name) ||
      (options as Record<string, unknown>)[name] === undefined
    )
      continue
    // The beginning of a name is as near as one wrong letter.
    const far = (known: string): number =>
      Math.min(distance(name.toLowerCase(), known.toLowerCase()), known.startsWith(name) ? 1 : Infinity)
    const nearest = names.reduce((best, known) => (far(known) < far(best) ? known : best))
    warnOnce(`the option ${path}${name} is unknown here, and has no effect. Did you mean ${path}${nearest}?`)
  }
}

/** Refuses the `foreign` options, as `check.options` does, and warns of the others that are none of `names`. */
export const checkNames = <O extends object>(
  options: O,
  names: ReadonlyArray<string>,
  foreign: Readonly<Record<string, string>>,
  path = "",
): O => {
  for (const name in check.record("options", options)) {
    if (names.includes(name)) continue
    warnOfUnknown(check.options(options, foreign), names, path)
    break
  }
  return options
}
