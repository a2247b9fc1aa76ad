import { types } from "node:util"

const constants = [undefined, null, false, true] as const
const Kind = { number: 4, string: 5, array: 6, object: 7 } as const

/**
 * Shared memory that holds one small value, as numbers: its kind, and then its contents. It takes only plain data, for
 * which it gives just what a structured clone would.
 */
export class Slate {
  private readonly numbers: Float64Array
  private at = 0

  constructor(numbers: Float64Array) {
    this.numbers = numbers
  }

  /** Gives `false` if the value is not plain data, or does not fit. */
  write(value: unknown): boolean {
    this.at = 0
    return this.put(value, [])
  }

  read(): unknown {
    this.at = 0
    return this.take()
  }

  private put(value: unknown, seen: Array<object>): boolean {
    if (typeof value === "number") return this.putHead(Kind.number, value, 0)
    if (typeof value === "string") return this.putString(value)
    if (typeof value !== "object" || value === null) {
      const kind = constants.indexOf(value as undefined)
      return kind !== -1 && this.putHead(kind, 0, 0)
    }
    // A clone keeps two references to one object as such, and refuses a proxy.
    if (seen.includes(value) || types.isProxy(value)) return false
    seen.push(value)
    if (Array.isArray(value)) return this.putArray(value, seen)
    return Object.getPrototypeOf(value) === Object.prototype && this.putObject(value as Record<string, unknown>, seen)
  }

  /** `room` is the least that the contents need. */
  private putHead(kind: number, detail: number, room: number): boolean {
    if (this.at + 2 + room > this.numbers.length) return false
    this.numbers[this.at++] = kind
    this.numbers[this.at++] = detail
    return true
  }

  private putString(text: string): boolean {
    if (!this.putHead(Kind.string, text.length, text.length)) return false
    for (let index = 0; index < text.length; index++) this.numbers[this.at++] = text.charCodeAt(index)
    return true
  }

  private putArray(items: ReadonlyArray<unknown>, seen: Array<object>): boolean {
    const { length } = items
    if (!this.putHead(Kind.array, length, length) || Object.keys(items).length !== length) return false
    for (let index = 0; index < length; index++) if (!(index in items && this.put(items[index], seen))) return false
    return true
  }

  private putObject(fields: Record<string, unknown>, seen: Array<object>): boolean {
    const keys = Object.keys(fields)
    if (!this.putHead(Kind.object, keys.length, keys.length)) return false
    for (const key of keys)
      if (key === "__proto__" || !this.putString(key) || !this.put(fields[key], seen)) return false
    return true
  }

  private take(): unknown {
    const kind = this.numbers[this.at++]!
    const detail = this.numbers[this.at++]!
    switch (kind) {
      case Kind.number:
        return detail
      case Kind.string: {
        let text = ""
        for (let left = detail; left > 0; left--) text += String.fromCharCode(this.numbers[this.at++]!)
        return text
      }
      case Kind.array: {
        const items: Array<unknown> = []
        while (items.length < detail) items.push(this.take())
        return items
      }
      case Kind.object: {
        const fields: Record<string, unknown> = {}
        for (let left = detail; left > 0; left--) fields[this.take() as string] = this.take()
        return fields
      }
      default:
        return constants[kind]
    }
  }
}
