import type { Channel, Message as Received } from "amqplib"
import type { Connection } from "./connection.ts"

export type Verdict = "ack" | "reject" | "requeue"

/**
 * Sends one channel's verdicts. Each frame costs a system call here and a log entry in the queue, more than a short job
 * does, so the acks of one turn of the event loop go as a single frame as far as no open request lies among them.
 */
export class Settlements {
  /** How many frames it has sent. */
  frames = 0
  private readonly connection: Connection
  private readonly channel: Channel
  /** Delivered and without a verdict, oldest first. */
  private readonly open = new Set<Received>()
  private unsent: Array<readonly [Received, Verdict]> = []
  private held = false

  constructor(connection: Connection, channel: Channel) {
    this.connection = connection
    this.channel = channel
  }

  /** How many deliveries count toward the prefetch. */
  get outstanding(): number {
    return this.open.size + this.unsent.length
  }

  /** Call it for each message in the order of delivery. */
  expect(message: Received): void {
    this.open.add(message)
  }

  send(message: Received, verdict: Verdict): void {
    this.open.delete(message)
    if (this.unsent.push([message, verdict]) === 1) setImmediate(() => this.held || this.flush())
  }

  /** Sends nothing until the next `flush`. */
  hold(): void {
    this.held = true
  }

  flush(): void {
    const { channel, unsent } = this
    this.unsent = []
    this.held = false
    if (!this.connection.isOpen) return
    const firstOpen = this.open.values().next().value?.fields.deliveryTag ?? Infinity
    let last: Received | undefined
    for (const [message, verdict] of unsent) {
      const tag = message.fields.deliveryTag
      if (verdict === "ack" && tag < firstOpen) {
        if (last === undefined || tag > last.fields.deliveryTag) last = message
        continue
      }
      this.frames++
      if (verdict === "ack") channel.ack(message)
      else channel.nack(message, false, verdict === "requeue")
    }
    if (last === undefined) return
    // After the rejections, which it would otherwise cover.
    this.frames++
    channel.ack(last, true)
  }
}
