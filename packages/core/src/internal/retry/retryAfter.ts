import * as Clock from "effect/Clock"
import * as Fiber from "effect/Fiber"
import { hasProperty } from "effect/Predicate"

/** Also ends a chain of causes that is a circle. */
const mostCauses = 8

const decimal = /^\d+(?:\.\d+)?$/
/** The three forms of an HTTP date, and ISO 8601. `Date.parse` alone would make a date of `-5` or `soon 1`. */
const dateLike = /^(?:[a-z]{3,9},? .* \d\d:\d\d:\d\d\b|\d{4}-\d\d-\d\dT)/i

/** The milliseconds that a response asks for. `source` is the response, its headers, or an error that holds either. */
export const retryAfter = (source: unknown): number | undefined => {
  for (let depth = 0; depth <= mostCauses && source !== undefined; depth++, source = field(source, "cause")) {
    const wait = waitIn(field(field(source, "response"), "headers") ?? field(source, "headers") ?? source)
    if (wait !== undefined) return wait
  }
  return undefined
}

const waitIn = (headers: unknown): number | undefined => {
  const text = header(headers, "retry-after")
  const stated = amount(header(headers, "retry-after-ms"), 1) ?? amount(text, 1000)
  if (stated !== undefined) return stated
  const until = date(text)
  // The server's own time, where it gives it, makes a difference between its clock and ours harmless.
  return until === undefined ? undefined : Math.max(0, until - (date(header(headers, "date")) ?? now()))
}

const field = (value: unknown, name: string): unknown => (hasProperty(value, name) ? value[name] : undefined)

/** Reads from a `Headers` or the like, or from a record with names in any case. */
const header = (headers: unknown, name: string): string => {
  if (typeof headers !== "object" || headers === null) return ""
  const get = field(headers, "get")
  const value: unknown =
    typeof get === "function"
      ? get.call(headers, name)
      : field(headers, Object.keys(headers).find((key) => key.toLowerCase() === name) ?? name)
  return typeof value === "string" || typeof value === "number" || Array.isArray(value) ? String(value).trim() : ""
}

/** A header that was sent twice arrives joined by a comma, and the longer wait counts. */
const amount = (text: string, unit: number): number | undefined => {
  const parts = text.split(",").map((part) => part.trim())
  if (!parts.every((part) => decimal.test(part))) return undefined
  const ms = Math.max(...parts.map(Number)) * unit
  return Number.isFinite(ms) ? ms : undefined
}

const date = (text: string): number | undefined => {
  if (!dateLike.test(text)) return undefined
  // The oldest form ends in the year and names no zone. It is GMT, but would be parsed as local time.
  const ms = Date.parse(/:\d\d \d{4}$/.test(text) ? `${text} GMT` : text)
  return Number.isNaN(ms) ? undefined : ms
}

const now = (): number => Fiber.getCurrent()?.getRef(Clock.Clock).currentTimeMillisUnsafe() ?? Date.now()
