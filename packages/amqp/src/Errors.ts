/** The errors of connecting to RabbitMQ. Each has `name` and `_tag` equal to its class name. */
import { taggedError } from "@millrace/core/Adapter"

/** A connection could not be opened, or was lost. */
export class ConnectionFailed extends taggedError("ConnectionFailed")<{
  /** The broker's URL, without user, password or query. */
  readonly address: string
  /** Why, in words. */
  readonly reason: string
  /** The error behind it, if there is one. */
  readonly cause?: unknown
}> {
  override get message(): string {
    return `The connection to ${this.address} failed: ${this.reason}`
  }
}

/** A queue or an exchange of the fleet exists already, with other settings. It was left as it is. */
export class TopologyClash extends taggedError("TopologyClash")<{
  /** Which of the two it is. */
  readonly kind: "queue" | "exchange"
  /** Its name. */
  readonly resource: string
  /** What differs, in RabbitMQ's words. */
  readonly reason: string
}> {
  override get message(): string {
    return `The ${this.kind} "${this.resource}" exists with other settings: ${this.reason}`
  }
}
