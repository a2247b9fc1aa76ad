/** The errors of connecting to RabbitMQ. Each has `name` and `_tag` equal to its class name. */
import { errorClass } from "@millrace/core/private"

/** A connection could not be opened, or was lost. */
export class ConnectionFailed
  extends /* @__PURE__ */ errorClass("ConnectionFailed")<{
    /** The node's URL, without user, password or query. If several have failed, all of theirs. */
    readonly address: string
    /** Why, in words. */
    readonly reason: string
    /** The error behind it, if there is one. */
    readonly cause?: unknown
  }>
{
  /** @internal */
  static describe({ address, reason }: ConnectionFailed): string {
    return `The connection to ${address} failed: ${reason}`
  }
}

/** A queue or an exchange of the fleet exists already, with other settings. It was left as it is. */
export class TopologyClash
  extends /* @__PURE__ */ errorClass("TopologyClash")<{
    /** Which of the two it is. */
    readonly kind: "queue" | "exchange"
    /** Its name. */
    readonly resource: string
    /** What differs, in RabbitMQ's words. */
    readonly reason: string
  }>
{
  /** @internal */
  static describe({ kind, reason, resource }: TopologyClash): string {
    return `The ${kind} "${resource}" exists with other settings: ${reason}`
  }
}
