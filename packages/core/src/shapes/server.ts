/** What a broker carries: a request for one server, or a control message for all. */
export interface Message {
  readonly headers: Readonly<Record<string, unknown>>
  readonly body: Uint8Array
  /** Which attempt at a request this is, from 1. For a dead letter, its last. It is ignored when you publish. */
  readonly attempt?: number | undefined
  /** What its producer said about it, if anything. */
  readonly properties?: MessageProperties | undefined
}

/** AMQP's standard properties. A broker carries them, and acts on none. Each text has at most 255 bytes. */
export interface MessageProperties {
  readonly contentType?: string | undefined
  readonly contentEncoding?: string | undefined
  readonly correlationId?: string | undefined
  readonly replyTo?: string | undefined
  readonly messageId?: string | undefined
  readonly type?: string | undefined
  /** A whole number: by AMQP's convention, seconds since the epoch. */
  readonly timestamp?: number | undefined
}

/** Which dead letters to act on. */
export interface DeadLetterSelection {
  /** Asked once about each letter. It must answer at once. */
  readonly where?: ((letter: Message) => boolean) | undefined
  /** The most letters to act on. Default: no limit. */
  readonly limit?: number | undefined
}

/**
 * Why a job holds its slot.
 * - `protected`: it came from a request, and is never displaced.
 * - `internal`: it assists a job of this server.
 * - `external`: it is optional work that was offered to all servers, or it assists such work.
 */
export type SlotStatus = "protected" | "internal" | "external"

/** A server's slots by status. `empty`, `protected`, `internal`, `external` and `stuck` add up to `slots`. */
export interface ServerStats {
  readonly slots: number
  readonly empty: number
  /** Jobs from requests. This is the figure to scale a fleet on. */
  readonly protected: number
  readonly internal: number
  readonly external: number
  /** Slots whose job was interrupted, and has not stopped within `killTimeout`. */
  readonly stuck: number
  /** External jobs that wait for spare room. */
  readonly waiting: number
  /** Whether closing has begun. */
  readonly closed: boolean
}

/** What the events of one job share. */
export interface ServerJobEvent {
  /** The `x-request-id` of the message that the job, or the job that it assists, came from. */
  readonly requestId: string
  readonly jobId: string
  readonly group: string | undefined
  /** The number of its slot, from 0. */
  readonly slot: number
  readonly status: SlotStatus
}

/** A step in a server's life. Durations are milliseconds. More types may be added. */
export type ServerEvent =
  | (ServerJobEvent & { readonly type: "jobStarted" })
  | (ServerJobEvent & {
      /** The job has really stopped, and its slot is empty. */
      readonly type: "jobStopped"
      readonly outcome: "succeeded" | "failed" | "interrupted"
      readonly duration: number
      /** The job's own error, or `JobInterrupted`. */
      readonly error: unknown
    })
  | {
      /** An external job found no room before its deadline, or before the server closed. It is optional, so no error. */
      readonly type: "jobDropped"
      readonly requestId: string
      /** The job's id, unless the handler had not made it yet. */
      readonly jobId: string | undefined
      readonly reason: "expired" | "closing"
    }
  | {
      /** A request's job has started, or else the request has been turned away. */
      readonly type: "requestHandled"
      readonly requestId: string
      readonly duration: number
    }
  | {
      /** A control message has been acked, and passed on to jobs or through the handler. */
      readonly type: "controlHandled"
      readonly requestId: string
      readonly duration: number
    }
  | {
      /** An expansion is over. */
      readonly type: "expanded"
      readonly duration: number
    }
  | {
      readonly type: "error"
      /** One of the server's errors, or the very error of a job or of the broker. */
      readonly error: unknown
      readonly requestId: string | undefined
      readonly jobId: string | undefined
    }
