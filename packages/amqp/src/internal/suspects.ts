/**
 * RabbitMQ cannot tell which request killed a server, and charges a delivery to every one that the server held. A
 * request that has lost several is a suspect. A server holds one suspect at a time, so only that one loses another.
 */

/** What to do with a request that has just arrived. */
export type Admission =
  | { readonly type: "run" }
  /** Run it once the other suspects have left the server. */
  | { readonly type: "isolate" }
  /** Put it into a delay queue. Were it to wait in the server, it would lose a delivery with the one that runs. */
  | { readonly type: "postpone"; readonly delay: number }
  /** RabbitMQ would have done so, had it counted every delivery. */
  | { readonly type: "deadLetter" }

const run: Admission = { type: "run" }

/** Keeps the books on one consumer's suspects. */
export class Suspects<Request> {
  private readonly maxDeliveries: number
  /** One lost delivery is common, and no reason to slow down, unless the next would be the last. */
  private readonly threshold: number
  private held: { readonly request: Request; readonly since: number } | undefined = undefined

  constructor(maxDeliveries: number) {
    this.maxDeliveries = maxDeliveries
    this.threshold = maxDeliveries > 2 ? 2 : 1
  }

  admit(request: Request, lost: number, now: number): Admission {
    if (lost < this.threshold) return run
    if (lost >= this.maxDeliveries) return { type: "deadLetter" }
    // Behind a long job, the others come round less often.
    if (this.held !== undefined) return { type: "postpone", delay: now - this.held.since < 5000 ? 200 : 1000 }
    this.held = { request, since: now }
    return { type: "isolate" }
  }

  /** Call it for every request whose job is over. */
  release(request: Request): void {
    if (this.held?.request === request) this.held = undefined
  }
}
