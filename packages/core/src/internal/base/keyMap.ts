import * as MutableHashMap from "effect/MutableHashMap"
import * as Option from "effect/Option"
import { isObjectKeyword } from "effect/Predicate"

/** The part of `Map` that keyed work needs. */
export interface KeyMap<V> {
  readonly size: number
  get(key: unknown): V | undefined
  set(key: unknown, value: V): unknown
  delete(key: unknown): unknown
  values(): Iterable<V>
  clear(): void
}

/** Compares by `Equal`. Primitives go to a plain `Map`, which spares the common keys a second lookup and an `Option`. */
export class EqualMap<V> implements KeyMap<V> {
  private readonly primitives = new Map<unknown, V>()
  private readonly objects = MutableHashMap.empty<unknown, V>()

  get size(): number {
    return this.primitives.size + MutableHashMap.size(this.objects)
  }

  get(key: unknown): V | undefined {
    return isObjectKeyword(key)
      ? Option.getOrUndefined(MutableHashMap.get(this.objects, key))
      : this.primitives.get(key)
  }

  set(key: unknown, value: V): void {
    if (isObjectKeyword(key)) MutableHashMap.set(this.objects, key, value)
    else this.primitives.set(key, value)
  }

  delete(key: unknown): void {
    if (isObjectKeyword(key)) MutableHashMap.remove(this.objects, key)
    else this.primitives.delete(key)
  }

  values(): Iterable<V> {
    return [...this.primitives.values(), ...MutableHashMap.values(this.objects)]
  }

  clear(): void {
    this.primitives.clear()
    MutableHashMap.clear(this.objects)
  }
}
