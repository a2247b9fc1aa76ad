/** Finds the instances whose state `Equal` cannot see. It takes any two `URLSearchParams` of one size for equal. */
import * as Equal from "effect/Equal"
import * as Option from "effect/Option"
import { isObjectKeyword } from "effect/Predicate"

/** Whether `Equal` has a rule of its own for it, and so does not go by its fields. */
const isAtom = (value: object): boolean =>
  typeof value === "function" ||
  value instanceof Date ||
  value instanceof RegExp ||
  value instanceof ArrayBuffer ||
  ArrayBuffer.isView(value) ||
  (Equal.isEqual(value) && !Option.isOption(value)) ||
  // The platform's values, such as a `URL`, show all their state through getters.
  (Symbol.toStringTag in value && "toJSON" in value)

const isCollection = (value: object): value is Iterable<unknown> =>
  Array.isArray(value) || value instanceof Map || value instanceof Set

const prototypesOf = (value: object): Array<object> => {
  const parent: object | null = Object.getPrototypeOf(value)
  return parent === null || parent === Object.prototype ? [] : [parent, ...prototypesOf(parent)]
}

const privateFields = /* @__PURE__ */ new WeakMap<object, Array<string>>()

/** The private fields that a class uses. Only its source tells. */
const privateFieldsOf = (prototype: object): Array<string> => {
  let names = privateFields.get(prototype)
  if (names === undefined) {
    const { constructor } = prototype
    const source = typeof constructor === "function" ? Function.prototype.toString.call(constructor) : ""
    names = Array.from(source.matchAll(/\bthis\.#([\w$]+)(?![\w$(])/g), (match) => match[1]!)
    privateFields.set(prototype, names)
  }
  return names
}

/**
 * Whether it is an instance of the platform, or has a private field without a getter of that name, or has methods and
 * no field at all.
 */
export const isOpaque = (value: object): boolean => {
  const prototypes = prototypesOf(value)
  if (prototypes.length === 0 || isCollection(value) || isAtom(value) || Option.isOption(value)) return false
  if (Symbol.toStringTag in value && Object.keys(value).length === 0) return true
  const hidden = prototypes.flatMap(privateFieldsOf)
  const hasGetter = (name: string): boolean =>
    prototypes.some((prototype) => Object.getOwnPropertyDescriptor(prototype, name)?.get !== undefined)
  if (hidden.length > 0) return !hidden.every(hasGetter)
  // Effect's own classes, which all have `pipe`, hide nothing.
  if (Reflect.ownKeys(value).length > 0 || "pipe" in value) return false
  return prototypes.some((prototype) => Reflect.ownKeys(prototype).length > 1)
}

const childrenOf = (value: object): Iterable<unknown> => {
  if (value instanceof Map) return [...value].flat()
  if (isCollection(value)) return value
  const fields = value as Record<PropertyKey, unknown>
  return [...Object.keys(value).sort(), ...Object.getOwnPropertySymbols(value)].map((name) => fields[name])
}

/** The opaque instances inside a key, among the other values that tell their places. `undefined` if it has none. */
export const opaqueParts = (key: object): Array<unknown> | undefined => {
  const parts: Array<unknown> = []
  const places = new Map([[key, 0]])
  let found = false
  for (const value of places.keys()) {
    if (isAtom(value)) continue
    for (const child of childrenOf(value)) {
      if (!isObjectKeyword(child)) parts.push(child)
      else if (isOpaque(child)) {
        parts.push(child)
        found = true
      } else {
        if (!places.has(child)) places.set(child, places.size)
        parts.push(places.get(child))
      }
    }
  }
  return found ? parts : undefined
}
