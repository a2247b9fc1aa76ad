/** The most keys that are searched one by one. */
const longestList = 32

/**
 * Compares keys as a `Map` does, and becomes one when it grows. Until then it is a list: a new `Map` rebuilds its table at
 * 4, 8 and 16 keys, which costs a short-lived one more than all its lookups. `values` come in no order.
 */
export class CompactMap<V> {
  private keys: Array<unknown> = []
  private list: Array<V> = []
  private map: Map<unknown, V> | undefined = undefined

  get size(): number {
    return this.map === undefined ? this.keys.length : this.map.size
  }

  get(key: unknown): V | undefined {
    if (this.map !== undefined) return this.map.get(key)
    const index = this.indexOf(key)
    return index < 0 ? undefined : this.list[index]
  }

  set(key: unknown, value: V): void {
    const index = this.indexOf(key)
    if (index < 0) this.add(key, value)
    else this.list[index] = value
  }

  /** `set`, for a key that it is known to lack. */
  add(key: unknown, value: V): void {
    if (this.map === undefined && this.keys.length < longestList) {
      this.keys.push(key)
      this.list.push(value)
    } else (this.map ?? this.grow()).set(key, value)
  }

  delete(key: unknown): void {
    if (this.map !== undefined) return void this.map.delete(key)
    const index = this.indexOf(key)
    if (index < 0) return
    const lastKey = this.keys.pop()
    const last = this.list.pop()!
    if (index === this.keys.length) return
    this.keys[index] = lastKey
    this.list[index] = last
  }

  values(): Iterable<V> {
    return this.map?.values() ?? this.list.slice()
  }

  /** Not `Map.clear`, which links the old table to the new: one that had grown old would keep all later ones alive. */
  clear(): void {
    this.keys = []
    this.list = []
    this.map = undefined
  }

  private grow(): Map<unknown, V> {
    const map = new Map(this.keys.map((key, index) => [key, this.list[index]!]))
    this.clear()
    return (this.map = map)
  }

  private indexOf(key: unknown): number {
    return Number.isNaN(key) ? this.keys.findIndex(Number.isNaN) : this.keys.indexOf(key)
  }
}
