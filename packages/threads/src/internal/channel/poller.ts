/**
 * Waking a thread costs several times what a tiny task does. So a side that expects a message within microseconds polls
 * for it, once its microtasks have run, and then goes back to its event loop.
 */
import { availableParallelism } from "node:os"
// Imported, so that a test's fake timers can neither lose a poll nor make it endless.
import { performance } from "node:perf_hooks"
import { nextTick } from "node:process"
import { setImmediate } from "node:timers"
import { PollBackoff } from "./pollBackoff.ts"
import type { Channel } from "./channel.ts"

type Polled = Pick<Channel<never, never>, "hasMessage" | "openMailbox" | "receive">

/** How long to poll with nothing arriving, in milliseconds. A task that takes longer is not worth polling for. */
export const pollTime = 0.05
/** How long one turn of the event loop may be drawn out. */
const longestTurn = 1

const polled: Array<Polled> = []
let due = false
let turnEnds: number | undefined
let backoff: PollBackoff | undefined
let cores: number | undefined

const endTurn = (): void => (turnEnds = undefined)

const pollNext = (): void => nextTick(poll)

const schedule = (): void => {
  if (due) return
  due = true
  void Promise.resolve().then(pollNext)
}

const poll = (): void => {
  due = false
  let now = performance.now()
  if (turnEnds === undefined) {
    turnEnds = now + longestTurn
    setImmediate(endTurn)
  }
  const giveUp = Math.min(now + pollTime, turnEnds)
  for (; now < giveUp; now = performance.now()) {
    for (let index = 0; index < polled.length; index++) {
      const channel = polled[index]!
      if (!channel.hasMessage) continue
      backoff?.hit()
      polled.splice(index, 1)
      if (polled.length > 0) schedule()
      return void channel.receive()
    }
  }
  if (giveUp < turnEnds) backoff?.miss(now)
  for (const channel of polled.splice(0)) channel.receive()
}

/** Asked by the parent, for both sides. With one core, polling would only keep the other side from sending. */
export const shouldPoll = (): boolean =>
  (cores ??= availableParallelism()) > 1 && (backoff ??= new PollBackoff()).allows(performance.now())

/** Polls for the channel's next message. */
export const pollFor = (channel: Polled): void => {
  if (polled.includes(channel) || (turnEnds !== undefined && performance.now() >= turnEnds)) return
  channel.openMailbox()
  polled.push(channel)
  schedule()
}
