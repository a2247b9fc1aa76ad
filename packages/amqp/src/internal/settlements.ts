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
  private acks: Array<Received> = []

  constructor(connection: Connection, channel: Channel) {
    this.connection = connection
    this.channel = channel
  }

  /** Call it for each message in the order of delivery. */
  expect(message: Received): void {
    this.open.add(message)
  }

  send(message: Received, verdict: Verdict): void {
    this.open.delete(message)
    if (verdict !== "ack") {
      this.frames++
      this.channel.nack(message, false, verdict === "requeue")
    } else if (this.acks.push(message) === 1) setImmediate(() => this.flush())
  }

  flush(): void {
    const { acks } = this
    this.acks = []
    if (!this.connection.isOpen) return
    const firstOpen = this.open.values().next().value?.fields.deliveryTag ?? Infinity
    let last: Received | undefined
    for (const message of acks) {
      const tag = message.fields.deliveryTag
      if (tag > firstOpen) this.ack(message, false)
      else if (last === undefined || tag > last.fields.deliveryTag) last = message
    }
    if (last !== undefined) this.ack(last, true)
  }

  private ack(message: Received, andAllBefore: boolean): void {
    this.frames++
    this.channel.ack(message, andAllBefore)
  }
}
