/** Carries a thrown value between threads. A structured clone alone would drop an error's name and its own fields. */
import { types } from "node:util"

export type Packed = { readonly value: unknown } | { readonly items: Array<Packed> } | PackedError

interface PackedError {
  readonly builtIn: string
  readonly name: string
  readonly message: string
  readonly fields: Array<readonly [key: string, value: Packed, enumerable: boolean]>
}

const builtIns = { AggregateError, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError }

const isError = (value: unknown): value is Error => value instanceof Error || types.isNativeError(value)

const builtInOf = (error: Error): string =>
  Object.entries({ ...builtIns, DOMException }).find(([, Class]) => error instanceof Class)?.[0] ?? "Error"

const packWith = (value: unknown, seen: Map<unknown, Packed>): Packed => {
  const known = seen.get(value)
  if (known !== undefined) return known
  if (Array.isArray(value) && value.some(isError)) {
    const packed = { items: [] as Array<Packed> }
    seen.set(value, packed)
    for (const item of value) packed.items.push(packOrExplain(item, seen))
    return packed
  }
  if (!isError(value)) return { value: structuredClone(value) }

  const packed: PackedError = {
    builtIn: builtInOf(value),
    name: `${value.name}`,
    message: `${value.message}`,
    fields: [],
  }
  seen.set(value, packed)
  for (const key of Object.getOwnPropertyNames(value)) {
    try {
      const enumerable = Object.prototype.propertyIsEnumerable.call(value, key)
      packed.fields.push([key, packWith(Reflect.get(value, key), seen), enumerable])
    } catch {
      // One field that cannot be cloned, such as a socket, must not cost the caller the whole error.
    }
  }
  return packed
}

const packOrExplain = (value: unknown, seen: Map<unknown, Packed>): Packed => {
  try {
    return packWith(value, seen)
  } catch (cause) {
    return packWith(uncloneable("A thrown value", cause), seen)
  }
}

const construct = ({ builtIn, message, name }: PackedError): Error => {
  if (builtIn === "DOMException") return new DOMException(message, name)
  if (builtIn === "AggregateError") return new AggregateError([], message)
  return new ((builtIns as unknown as Record<string, ErrorConstructor>)[builtIn] ?? Error)(message)
}

const define = (error: Error, key: string, value: unknown, enumerable: boolean): void =>
  void Object.defineProperty(error, key, { value, enumerable, configurable: true, writable: true })

const unpackWith = (packed: Packed, seen: Map<Packed, unknown>): unknown => {
  if ("value" in packed) return packed.value
  if (seen.has(packed)) return seen.get(packed)
  if ("items" in packed) {
    const items: Array<unknown> = []
    seen.set(packed, items)
    for (const item of packed.items) items.push(unpackWith(item, seen))
    return items
  }
  const error = construct(packed)
  seen.set(packed, error)
  if (error.name !== packed.name) define(error, "name", packed.name, false)
  for (const [key, value, enumerable] of packed.fields) define(error, key, unpackWith(value, seen), enumerable)
  return error
}

/** The result can always be cloned. */
export const pack = (thrown: unknown): Packed => packOrExplain(thrown, new Map())

export const unpack = (packed: Packed): unknown => unpackWith(packed, new Map())

/** Says that `what` could not be sent, and why. */
export const uncloneable = (what: string, cause: unknown): TypeError =>
  new TypeError(`${what} cannot be sent between threads${isError(cause) ? `: ${cause.message}` : ""}`, { cause })
