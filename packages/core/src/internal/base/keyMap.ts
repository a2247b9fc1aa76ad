import * as Equal from "effect/Equal"
import * as Hash from "effect/Hash"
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

/** A key in the form in which to keep it, or to hand it out. A `Date` counts for its present time, so it is copied. */
export const stableKey = (key: unknown): unknown =>
  typeof key === "object" && key instanceof Date
    ? Object.assign(Object.setPrototypeOf(new Date(key), Object.getPrototypeOf(key)), key)
    : key

/** What is compared of a key that goes by `Equal`. */
interface Identity {
  readonly key: object
  readonly hash: number
  /** If it holds opaque instances, they must be the same ones. */
  readonly parts: ReadonlyArray<unknown>
}

/** Remembered, so that a key which is changed later can still be deleted. */
const identities = /* @__PURE__ */ new WeakMap<object, Identity | null>()

const describe = (key: object): Identity => {
  const parts = opaqueParts(key) ?? []
  const hash = parts.filter(isObjectKeyword).reduce((sum: number, part) => sum ^ Hash.random(part), Hash.hash(key))
  return { key, hash, parts }
}

/** `null` for a key that compares as in a `Map`. */
const identityOf = (key: unknown): Identity | null => {
  if (!isObjectKeyword(key)) return null
  if (key instanceof Date) return describe(key)
  let found = identities.get(key)
  if (found === undefined) identities.set(key, (found = isOpaque(key) ? null : describe(key)))
  return found
}

const isSame = (a: Identity, b: Identity): boolean =>
  a.parts.length === b.parts.length &&
  a.parts.every((part, index) => Object.is(part, b.parts[index])) &&
  Equal.equals(a.key, b.key)

/**
 * Compares by `Equal`, but an instance whose state `Equal` cannot see by reference, also inside a key. Pass a key
 * through `stableKey` before keeping it.
 */
export class EqualMap<V> implements KeyMap<V> {
  private readonly identical = new CompactMap<V>()
  /** The other keys, by hash. */
  private readonly buckets = new CompactMap<Array<{ readonly identity: Identity; value: V }>>()
  private bucketed = 0

  get size(): number {
    return this.identical.size + this.bucketed
  }

  get(key: unknown): V | undefined {
    const identity = identityOf(key)
    if (identity === null) return this.identical.get(key)
    return this.buckets.get(identity.hash)?.find((entry) => isSame(entry.identity, identity))?.value
  }

  set(key: unknown, value: V): void {
    const identity = identityOf(key)
    if (identity === null) return this.identical.set(key, value)
    const entry = this.buckets.get(identity.hash)?.find((each) => isSame(each.identity, identity))
    if (entry === undefined) this.add(key, value)
    else entry.value = value
  }

  /** `set`, for a key that it is known to lack. */
  add(key: unknown, value: V): void {
    const identity = identityOf(key)
    if (identity === null) return this.identical.add(key, value)
    const bucket = this.buckets.get(identity.hash)
    if (bucket === undefined) this.buckets.add(identity.hash, [{ identity, value }])
    else bucket.push({ identity, value })
    this.bucketed++
  }

  delete(key: unknown): void {
    const identity = identityOf(key)
    if (identity === null) return this.identical.delete(key)
    const bucket = this.buckets.get(identity.hash) ?? []
    const index = bucket.findIndex((entry) => isSame(entry.identity, identity))
    if (index < 0) return
    if (bucket.length === 1) this.buckets.delete(identity.hash)
    else bucket.splice(index, 1)
    this.bucketed--
  }

  values(): Iterable<V> {
    return [...this.identical.values(), ...[...this.buckets.values()].flat().map(({ value }) => value)]
  }

  clear(): void {
    this.identical.clear()
    this.buckets.clear()
    this.bucketed = 0
  }
}
