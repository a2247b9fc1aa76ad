import type { Entry, Lane } from "../pool/entry.ts"
import type { Gate, Wait } from "../pool/gate.ts"

/** A key, with the end of its cool-down. */
interface Cooled extends Lane {
  coolUntil?: number | undefined
}

/** Holds back the starts of a whole pool, or of one key, until a time. The lane without a key stands for the pool. */
export class CoolDownGate implements Gate {
  readonly #whole: Cooled

  constructor(unkeyed: Lane) {
    this.#whole = unkeyed
  }

  /** If two cool-downs overlap, the one that ends later counts. */
  begin(lane: Cooled, until: number): void {
    lane.coolUntil = Math.max(until, this.quietAt(lane))
  }

  end(lane: Cooled): void {
    lane.coolUntil = undefined
  }

  check({ lane }: Entry, now: number): Wait | undefined {
    const perKey = lane !== this.#whole && this.quietAt(lane) > now
    const until = this.quietAt(perKey ? lane : this.#whole)
    return until > now ? { reason: "coolDown", perKey, until } : undefined
  }

  roomAt({ lane }: { readonly lane: Lane | undefined }): number {
    return Math.max(this.quietAt(this.#whole), this.quietAt(lane ?? this.#whole))
  }

  quietAt({ coolUntil }: Cooled): number {
    return coolUntil ?? -Infinity
  }
}
