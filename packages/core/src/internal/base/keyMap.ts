import * as Equal from "effect/Equal"
import * as Hash from "effect/Hash"
import * as MutableHashMap from "effect/MutableHashMap"
import * as Option from "effect/Option"
import { isObjectKeyword } from "effect/Predicate"
import { CompactMap } from "./compactMap.ts"
import { isOpaque, opaqueParts } from "./opaque.ts"

/** The part of `Map` that keyed work needs. */
export interface KeyMap<V> {
  readonly size: number
  get(key: unknown): V | undefined
  set(key: unknown, value: V): unknown
  delete(key: unknown): unknown
  values(): Iterable<V>
  clear(): void
}

/**
 * A key in the form in which to keep it. `Equal` remembers the hash of any other object, but reads a `Date` anew, so one
 * that was changed could never be deleted.
 */
export const stableKey = (key: unknown): unknown =>
  typeof key === "object" && key instanceof Date
    ? Object.setPrototypeOf(new Date(key), Object.getPrototypeOf(key))
    : key

/** A key that holds opaque instances, which must be the same ones. */
class Composite implements Equal.Equal {
  readonly key: object
  readonly parts: ReadonlyArray<unknown>

  constructor(key: object, parts: ReadonlyArray<unknown>) {
    this.key = key
    this.parts = parts
  }

  [Hash.symbol](): number {
    return this.parts.filter(isObjectKeyword).reduce((hash, part) => hash ^ Hash.random(part), Hash.hash(this.key))
  }

  [Equal.symbol](that: Equal.Equal): boolean {
    return (
      that instanceof Composite &&
      this.parts.length === that.parts.length &&
      this.parts.every((part, index) => Object.is(part, that.parts[index])) &&
      Equal.equals(this.key, that.key)
    )
  }
}

/** Remembered, so that a key which is changed later is still found. */
const comparables = /* @__PURE__ */ new WeakMap<object, object | null>()

/** What to compare by `Equal` in the key's place, or `null` if it compares as in a `Map`. */
const comparable = (key: unknown): object | null => {
  if (!isObjectKeyword(key)) return null
  let found = comparables.get(key)
  if (found !== undefined) return found
  if (isOpaque(key)) found = null
  else {
    const parts = opaqueParts(key)
    found = parts === undefined ? key : new Composite(key, parts)
  }
  comparables.set(key, found)
  return found
}

/**
 * Compares by `Equal`, but an instance whose state `Equal` cannot see by reference, also inside a key. Pass a key
 * through `stableKey` before keeping it.
 */
export class EqualMap<V> implements KeyMap<V> {
  private readonly identical = new CompactMap<V>()
  private equal = MutableHashMap.empty<unknown, V>()

  get size(): number {
    return this.identical.size + MutableHashMap.size(this.equal)
  }

  get(key: unknown): V | undefined {
    const object = comparable(key)
    return object === null ? this.identical.get(key) : Option.getOrUndefined(MutableHashMap.get(this.equal, object))
  }

  set(key: unknown, value: V): void {
    const object = comparable(key)
    if (object === null) this.identical.set(key, value)
    else MutableHashMap.set(this.equal, object, value)
  }

  add(key: unknown, value: V): void {
    if (isObjectKeyword(key)) this.set(key, value)
    else this.identical.add(key, value)
  }

  delete(key: unknown): void {
    const object = comparable(key)
    if (object === null) this.identical.delete(key)
    else MutableHashMap.remove(this.equal, object)
  }

  values(): Iterable<V> {
    return [...this.identical.values(), ...MutableHashMap.values(this.equal)]
  }

  clear(): void {
    this.identical.clear()
    if (MutableHashMap.size(this.equal) > 0) this.equal = MutableHashMap.empty()
  }
}
