/**
 * Waking a thread costs several times what a tiny task does. So a side that expects a message within microseconds polls
 * for it, once its microtasks have run, and then goes back to its event loop.
 */
import { availableParallelism } from "node:os"
// Imported, so that a test's fake timers can neither strand a vigil nor make it endless.
import { performance } from "node:perf_hooks"
import { nextTick } from "node:process"
import { setImmediate } from "node:timers"
import { Payoff } from "./payoff.ts"
import type { Wire } from "./wire.ts"

type Watched = Pick<Wire<unknown, never>, "hasMessage" | "openDoor" | "receive">

/** How long to poll with nothing arriving, in milliseconds. A task that takes longer is not worth polling for. */
export const patience = 0.05
/** How long one turn of the event loop may be drawn out. */
const longestTurn = 1

const watched: Array<Watched> = []
let due = false
let turnEnds: number | undefined
let payoff: Payoff | undefined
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
  const giveUp = Math.min(now + patience, turnEnds)
  for (; now < giveUp; now = performance.now()) {
    for (let index = 0; index < watched.length; index++) {
      const wire = watched[index]!
      if (!wire.hasMessage) continue
      payoff?.hit()
      watched.splice(index, 1)
      if (watched.length > 0) schedule()
      return void wire.receive()
    }
  }
  if (giveUp < turnEnds) payoff?.miss(now)
  for (const wire of watched.splice(0)) wire.receive()
}

/** Asked by the host, for both sides. With one core, polling would only keep the other side from sending. */
export const pollingPays = (): boolean =>
  (cores ??= availableParallelism()) > 1 && (payoff ??= new Payoff()).pays(performance.now())

/** Polls for the wire's next message. */
export const expectSoon = (wire: Watched): void => {
  if (watched.includes(wire) || (turnEnds !== undefined && performance.now() >= turnEnds)) return
  wire.openDoor()
  watched.push(wire)
  schedule()
}
