import { hasProperty } from "effect/Predicate"
import { InvalidBody } from "../../ServerErrors.ts"
import * as check from "../base/check.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"
import { describe } from "../server/describe.ts"

/** The checked `maxBodySize` of a JSON route's options. */
export const bodyLimit = (options: { readonly maxBodySize?: number | undefined } = {}): number => {
  const { maxBodySize = 1024 * 1024 } = check.record("options", options)
  warnOfUnknown(options, ["maxBodySize"])
  return check.limit("maxBodySize", maxBodySize, 1)
}

/** By its byte-order mark, or else by where its zeros are: JSON begins with ASCII, and holds no zero of its own. */
const encodingOf = ([a, b, c, d]: Uint8Array): string => {
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) return "UTF-32"
  if ((a === 0xff && b === 0xfe) || b === 0) return "UTF-16LE"
  return (a === 0xfe && b === 0xff) || a === 0 ? "UTF-16BE" : "UTF-8"
}

const decoders: Record<string, InstanceType<typeof TextDecoder>> = {}

const decodeText = (body: Uint8Array): string => {
  const encoding = encodingOf(body)
  try {
    return (decoders[encoding] ??= new TextDecoder(encoding, { fatal: true })).decode(body)
  } catch (cause) {
    // Guessing a code page would silently change the text.
    throw new InvalidBody({ reason: "it is not valid UTF-8 or UTF-16 text; send it as UTF-8", cause })
  }
}

/** Parses a body of at most `limit` bytes. Throws `InvalidBody`, and nothing else. */
export const parseBody = (body: Uint8Array, limit: number): unknown => {
  if (body.length > limit) throw new InvalidBody({ reason: `it has ${body.length} bytes, and maxBodySize is ${limit}` })
  if (body.length === 0) throw new InvalidBody({ reason: "it is empty, and must be JSON" })
  const text = decodeText(body)
  try {
    return JSON.parse(text)
  } catch (cause) {
    // The parser quotes the body, line breaks and all.
    throw new InvalidBody({ reason: `it is not JSON (${describe(cause).replaceAll(/\s+/g, " ")})`, cause })
  }
}

const fieldOf = (path: unknown): string | undefined => {
  if (!Array.isArray(path) || path.length === 0) return undefined
  const steps = path.map((segment: unknown, index) => {
    const key = hasProperty(segment, "key") ? segment.key : segment
    if (typeof key !== "string" || !/^[\p{L}_$][\p{L}\d_$]*$/u.test(key)) return `[${check.show(key)}]`
    return index === 0 ? key : `.${key}`
  })
  return steps.join("")
}

/** The error for what a schema gave or a decoder threw. It names the field if that has Standard Schema's `issues`. */
export const invalidBody = (
  cause: unknown,
  issues: unknown = hasProperty(cause, "issues") && cause.issues,
): InvalidBody => {
  if (cause instanceof InvalidBody) return cause
  const first: unknown = Array.isArray(issues) ? issues[0] : undefined
  if (!hasProperty(first, "message")) return new InvalidBody({ reason: describe(cause), cause })
  const field = hasProperty(first, "path") ? fieldOf(first.path) : undefined
  return new InvalidBody({ reason: describe(first.message), field, cause })
}
