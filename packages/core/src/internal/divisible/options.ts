import type * as Duration from "effect/Duration"
import type * as Effect from "effect/Effect"
import type { Broker } from "../../Broker.ts"
import type { Job } from "../../Job.ts"

/** What the work is. */
export interface Options<Piece, Part, Whole, E = never, R = never> {
  /** Does one piece. It may run more than once for a piece, even twice at a time; only one result counts. */
  readonly work: (piece: Piece) => Effect.Effect<Part, E, R>
  /** Makes the answer from one result for each piece, in the order of the pieces. */
  readonly combine: (results: ReadonlyArray<Part>) => Whole
  /** Asks other servers for help. Pieces and their results must then be plain JSON data. Default: no. */
  readonly share?: ShareOptions | undefined
}

/** How servers help each other. */
export interface ShareOptions {
  /** Names this work to all servers. Give it a new name when the meaning of a piece or a result changes. */
  readonly name: string
  /** The broker that the servers consume from. */
  readonly broker: Broker
  /** The time between offers, while there are free pieces. Default 1 second. */
  readonly offerEvery?: Duration.Input | undefined
  /** How long a helper waits for the owner before it gives up. Default 5 seconds. */
  readonly answerTimeout?: Duration.Input | undefined
  /** The servers' `jobIdHeader`. Default `"x-job-id"`. */
  readonly jobIdHeader?: string | undefined
}

/** What sets one job apart from others of the same work. */
export interface JobOptions<Piece, Whole, E = never, R = never> extends Pick<Job, "id" | "group" | "deadline"> {
  /** Read once, when the job is made. */
  readonly pieces: Iterable<Piece>
  /** Takes the answer. It is part of the job, so the request is acked only after it has succeeded. */
  readonly onResult?: ((whole: Whole) => Effect.Effect<unknown, E, R>) | undefined
}
