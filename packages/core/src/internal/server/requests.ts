import type { Delivery } from "../../Broker.ts"
import { WaitList } from "../base/waitList.ts"
import type { Origin } from "./origin.ts"
import { Request } from "./request.ts"
import type { Slots } from "./slots.ts"

/** The requests that a server has taken, and whose fate is still open. */
export class Requests {
  private readonly slots: Slots
  private readonly open = new WaitList<Request>()
  /** One listener for each signal, since a broker gives all deliveries of a connection the same one. */
  private readonly watched = new Map<AbortSignal, Set<Request>>()

  constructor(slots: Slots) {
    this.slots = slots
  }

  take(delivery: Delivery, origin: Origin, onHandled?: () => void): void {
    const request = new Request(this.slots, delivery, origin, this.forget, onHandled)
    const { signal } = delivery
    this.slots.pending.hold()
    this.open.push(request)
    if (signal !== undefined && this.watched.get(signal)?.add(request) === undefined) {
      this.watched.set(signal, new Set([request]))
      signal.addEventListener("abort", this.onLost)
    }
    request.begin()
  }

  /** Requeues those whose jobs have not started. */
  turnAway(): void {
    for (const request of this.open.toArray()) request.turnAway("closing")
  }

  private readonly forget = (request: Request): void => {
    const { signal } = request.delivery
    this.open.remove(request)
    if (signal === undefined) return
    const sharing = this.watched.get(signal)
    if (sharing?.delete(request) !== true || sharing.size > 0) return
    this.watched.delete(signal)
    signal.removeEventListener("abort", this.onLost)
  }

  private readonly onLost = ({ target }: Event): void => {
    const lost = [...(this.watched.get(target as AbortSignal) ?? [])]
    // All in one call, so that no lost request starts in the slot of another.
    this.slots.stop(
      lost.flatMap(({ entry }) => entry ?? []),
      "lost",
    )
    for (const request of lost) request.lose()
  }
}
