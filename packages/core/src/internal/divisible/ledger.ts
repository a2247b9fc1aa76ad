import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"

const takeFirst = (set: Set<number>): number | undefined => {
  for (const index of set) if (set.delete(index)) return index
  return undefined
}

/**
 * Where each piece of one run is, by index. A piece may be worked on twice at once, and only its first result counts.
 * Every piece without a result is free, in one of the sets here, or with the owner, so the owner can always finish.
 */
export class Ledger<A> {
  /** In the order of the pieces. Complete once `takeAsOwner` finds nothing. */
  readonly results: Array<A> = []
  private readonly size: number
  private readonly recorded: Uint8Array
  private untouched = 0
  private readonly returned = new Set<number>()
  /** With helpers on other servers. */
  private readonly lent = new Set<number>()
  /** With assistants on this server. */
  private readonly held = new Set<number>()
  /** An assistant failed on these, so the owner's try decides. */
  private readonly failed = new Set<number>()
  private readonly awaited = new Map<number, Deferred.Deferred<void>>()

  constructor(size: number) {
    this.size = size
    this.recorded = new Uint8Array(size)
  }

  /** How many pieces nobody has. */
  get free(): number {
    return this.size - this.untouched + this.returned.size
  }

  /** How many pieces an assistant could take. */
  get available(): number {
    return this.free + this.lent.size
  }

  takeAsOwner(): number | undefined {
    return takeFirst(this.failed) ?? this.takeFree() ?? takeFirst(this.lent) ?? takeFirst(this.held)
  }

  /** Assistants redo lent pieces too, or a large server that died would leave all of its pieces to the owner. */
  takeAsAssistant(): number | undefined {
    const index = this.takeFree() ?? takeFirst(this.lent)
    if (index !== undefined) this.held.add(index)
    return index
  }

  lend(): number | undefined {
    const index = this.takeFree()
    if (index !== undefined) this.lent.add(index)
    return index
  }

  /** Does nothing if the piece has moved on meanwhile. */
  giveBack(index: number, from: "assistant" | "helper"): void {
    if ((from === "helper" ? this.lent : this.held).delete(index)) this.returned.add(index)
  }

  markFailed(index: number): void {
    if (this.held.delete(index)) this.failed.add(index)
  }

  /** Ignores a duplicate, and an index that was never handed out. */
  record(index: number, result: A): void {
    if (index >= this.untouched || this.recorded[index] !== 0) return
    this.recorded[index] = 1
    this.results[index] = result
    for (const set of [this.returned, this.lent, this.held, this.failed]) set.delete(index)
    const waiting = this.awaited.get(index)
    this.awaited.delete(index)
    if (waiting !== undefined) Deferred.doneUnsafe(waiting, Exit.void)
  }

  /** Waits until the piece has a result, from anyone. */
  whenRecorded(index: number): Effect.Effect<void> {
    return Effect.suspend(() => {
      if (this.recorded[index] === 1) return Effect.void
      if (!this.awaited.has(index)) this.awaited.set(index, Deferred.makeUnsafe())
      return Deferred.await(this.awaited.get(index)!)
    })
  }

  private takeFree(): number | undefined {
    return takeFirst(this.returned) ?? (this.untouched < this.size ? this.untouched++ : undefined)
  }
}
