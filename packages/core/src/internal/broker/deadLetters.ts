/** What the dead letters of all our brokers have in common. */
import type * as Effect from "effect/Effect"
import * as Effectable from "effect/Effectable"
import type { DeadLetterSelection, Message } from "../../shapes/server.ts"
import * as check from "../base/check.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"
import { checkPredicate } from "../base/predicate.ts"
import type { Failure } from "./rejection.ts"

/** The headers by which a dead letter says why it died. They are part of the stored format. */
export const deathHeaders = {
  name: "x-millrace-error-name",
  message: "x-millrace-error-message",
  attempts: "x-millrace-attempts",
} as const

/** All of a message's headers must fit into one frame, and an error's message may quote a whole body. */
const clip = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most).replace(/[\ud800-\udbff]$/, "")}…` : text

/** The headers that a request gains as it dies. */
export const describeDeath = (attempts: number, failure: Failure | undefined): Record<string, string | number> => ({
  ...(failure && { [deathHeaders.name]: clip(failure.name, 100), [deathHeaders.message]: clip(failure.message, 1000) }),
  [deathHeaders.attempts]: attempts,
})

/** A `DeadLetterSelection`, checked and with its defaults. */
export interface Selection {
  readonly where: (letter: Message) => boolean
  readonly limit: number
}

/** Throws for a bad option. Discarding cannot be undone, so it has no default for `where`. */
export const checkSelection = (purpose: "replay" | "discard", options: DeadLetterSelection = {}): Selection => {
  const { limit = Infinity, where } = check.record("options", options)
  warnOfUnknown(options, ["where", "limit"])
  return {
    where: where === undefined && purpose === "replay" ? () => true : checkPredicate("where", where!),
    limit: check.limit("limit", limit, 0),
  }
}

/** An effect that replays every dead letter. Call it to get one that replays some. */
export interface ReplayDeadLetters<E = never> extends Effect.Effect<number, E> {
  (options?: DeadLetterSelection): Effect.Effect<number, E>
}

export const replayEffect = <E>(
  replay: (options?: DeadLetterSelection) => Effect.Effect<number, E>,
): ReplayDeadLetters<E> =>
  Object.defineProperties(
    (options?: DeadLetterSelection) => replay(options),
    Object.getOwnPropertyDescriptors(
      Effectable.Prototype<Effect.Effect<number, E>>({ label: "ReplayDeadLetters", evaluate: () => replay() }),
    ),
  ) as ReplayDeadLetters<E>
