/** Plain data that both forms share. It names no Effect type. */
import type { ConnectionOptions } from "node:tls"

/** What happened to a connection. A broker has one for publishing, and one for each server that consumes from it. */
export type AmqpEvent =
  /** It is open, for the first time or again. */
  | { readonly type: "connected"; readonly connection: "publisher" | "consumer" }
  /** It was lost, or an attempt to restore it failed. The next attempt comes in `retryIn` milliseconds. */
  | {
      readonly type: "disconnected"
      readonly connection: "publisher" | "consumer"
      readonly error: Error
      readonly retryIn: number
    }
  /** RabbitMQ is short of memory or disk. Publishing waits until `unblocked`, or until the connection is replaced. */
  | { readonly type: "blocked"; readonly connection: "publisher"; readonly reason: string }
  /** Publishing goes on. */
  | { readonly type: "unblocked"; readonly connection: "publisher" }

/** The options that are the same in both forms. */
export interface SharedOptions {
  /** The fleet's name, with which the names of its queues start. Brokers of the same name share their requests. */
  readonly name: string
  /**
   * How often a request is delivered without being settled before it is a dead letter. The default is 10. It is part
   * of the queue's declaration, so every broker of the fleet must give the same number.
   */
  readonly maxDeliveries?: number | undefined
  /**
   * A body of more bytes is refused before it is sent. Set it to RabbitMQ's `max_message_size` if you have changed
   * that. The default is that setting's: 16 MiB on RabbitMQ 4, and 128 MiB before.
   */
  readonly maxBodySize?: number | undefined
  /** Passed to `tls.connect`: `ca`, `cert`, `key`, `servername` and so on. It needs an `amqps:` URL. */
  readonly tls?: ConnectionOptions | undefined
  /** Told when a connection opens, is lost or is blocked. What it throws is reported, and harms nothing. */
  readonly onEvent?: ((event: AmqpEvent) => void) | undefined
}
