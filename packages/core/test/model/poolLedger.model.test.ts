// The centre's ledger alone: no runner, no clock, and a toy gate.
import { assert, it } from "@effect/vitest"
import * as fc from "fast-check"
import type { Entry, Lane } from "../../src/internal/pool/entry.ts"
import { type Answer, type Gate, isRefusal } from "../../src/internal/pool/gate.ts"
import { Ledger } from "../../src/internal/pool/ledger.ts"
import { beginWait } from "../../src/internal/pool/nesting.ts"
import { plainRun } from "../../src/internal/pool/offer.ts"
import { permitFor } from "../../src/internal/pool/permit.ts"
import { command, holds, noTimeLimit, pick } from "./steppedWorld.ts"

const small = (max: number, min = 0) => fc.integer({ min, max })
const key = fc.option(small(2), { nil: undefined, freq: 3 })
const bound = fc.constantFrom(Infinity, 0, 1, 3)

const scenario = fc.record({
  size: small(3, 1),
  queue: bound,
  queuePerKey: bound,
  whenFull: fc.constantFrom("wait", "reject"),
  steps: fc.array(
    fc.oneof(
      command("arrive", 12, {
        key,
        priority: fc.constantFrom(0, 0, 0, 1, -1),
        delay: fc.constantFrom(0, 0, 0, 0, 2),
        parent: fc.constantFrom(-1, -1, 0, 1, 2),
      }),
      command("end", 7, { pick: fc.nat() }),
      command("cancel", 2, { pick: fc.nat() }),
      command("hold", 3, { key, ms: small(3) }),
      command("ban", 1, { pick: fc.nat() }),
      command("tick", 3),
      command("resize", 1, { size: small(3) }),
      command("pause", 1, { paused: fc.boolean() }),
    ),
    { maxLength: 50, size: "max" },
  ),
})

/** Holds back a key, the whole pool or one task until a time, and refuses the tasks that are banned. */
class ToyGate implements Gate {
  readonly until = new Map<unknown, number>()
  readonly banned = new Set<Entry>()
  readonly take: NonNullable<Gate["take"]>
  readonly release: NonNullable<Gate["release"]>

  constructor(take: ToyGate["take"], release: ToyGate["release"]) {
    this.take = take
    this.release = release
  }

  heldUntil(key: unknown, now: number): number | undefined {
    return this.until.get(key)! > now ? this.until.get(key) : undefined
  }

  check(entry: Entry, now: number): Answer {
    if (this.banned.has(entry)) return { error: () => "banned" }
    const { key } = entry.request
    const own = key === undefined ? undefined : this.heldUntil(key, now)
    const until = own ?? this.heldUntil(undefined, now) ?? this.heldUntil(entry, now)
    return until === undefined ? undefined : { reason: "coolDown", perKey: own !== undefined, until }
  }
}

it("the ledger gives each slot to the right task, and wastes none", noTimeLimit, () =>
  holds(scenario, ({ size, steps, ...bounds }) => {
    const keyed = new Map<unknown, Lane>()
    const ledger = new Ledger(bounds, keyed)
    let now = 0
    let count = 0
    /** The tasks that have no slot, in order of arrival. */
    const waiting = new Set<Entry>()
    /** Each task that has a slot, with the chain of those who have used that slot, its owner first. */
    const holding = new Map<Entry, Array<Entry>>()
    const parents = new Map<Entry, Entry>()

    const slots = () => new Set(holding.values()).size
    const canLend = (entry: Entry | undefined) =>
      holding.get(entry!)?.findLast((each) => holding.has(each)) === entry && entry !== undefined
    const mayPass = (entry: Entry) => gate.check(entry, now) === undefined
    const isParked = ({ request: { key } }: Entry) => key !== undefined && gate.heldUntil(key, now) !== undefined
    /** Whether it is held back, or behind a task that is and that holds up the queue, as a costly one does. */
    const isHeldUp = (entry: Entry) =>
      !mayPass(entry) ||
      [...waiting].some((other) => other.priority >= entry.priority && !isParked(other) && gate.heldUntil(other, now))
    /** The last task to get a slot, and the tasks of other keys whose turn is before the next of its key. */
    let turn: { last: Entry; rivals: Array<Entry> } | undefined
    const hasSlot = () => slots() < ledger.size && !ledger.paused

    const take = (entry: Entry, _now: number, lender: Entry | undefined) => {
      assert(waiting.delete(entry) && mayPass(entry), "a task passes the gate twice, or while it is shut")
      if (lender !== undefined) {
        assert(parents.get(entry) === lender && canLend(lender), "a slot is lent twice, or to a stranger")
        holding.get(lender)!.push(entry)
        turn = undefined
      } else {
        assert(hasSlot(), "the size is exceeded")
        const goesBefore = (other: Entry) =>
          other.priority > entry.priority ||
          (other.priority === entry.priority && other.lane === entry.lane && other.id < entry.id)
        assert(![...waiting].some((other) => goesBefore(other) && !isParked(other)), "a task is overtaken")
        const rivals = [...waiting].filter(
          (other) => other.lane !== entry.lane && other.priority === entry.priority && !isParked(other),
        )
        const isAgain = turn !== undefined && turn.last.lane === entry.lane && turn.last.priority === entry.priority
        assert(!isAgain || !turn!.rivals.some((rival) => waiting.has(rival)), "a key has two turns in a row")
        turn = { last: entry, rivals }
      }
      holding.set(entry, lender === undefined ? [entry] : holding.get(lender)!)
    }
    const release = (entry: Entry) => {
      if (waiting.has(entry)) turn = undefined
      assert(waiting.delete(entry) || holding.delete(entry), "a task ends twice")
    }
    const gate = new ToyGate(take, release)
    ledger.gates = [gate]
    ledger.size = size

    const arrive = (key: unknown, priority: number, delay: number, parent: Entry | undefined) => {
      const lane = ledger.laneOf(key, now)
      const entry: Entry = permitFor(ledger as never, { ...plainRun, key, priority }, lane, ++count, now, undefined)
      lane.tasks++
      gate.until.set(entry, now + delay)
      waiting.add(entry)
      if (parent !== undefined) beginWait(parents.set(entry, parent).get(entry)!, entry)
      const queued = [...waiting].filter(({ place }) => place === "queued")
      const answer = ledger.place(entry, now, parent !== undefined)
      if (answer === undefined) return
      assert(
        !isRefusal(answer) && parent === undefined && !hasRoom(queued, entry),
        "a task is turned away from a queue that has room",
      )
      assert(!hasSlot() || isHeldUp(entry), "a task is turned away beside a free slot")
      if (bounds.whenFull === "wait") ledger.enqueue(entry, now)
      else ledger.release(entry, now)
    }
    const hasRoom = (queued: ReadonlyArray<Entry>, { lane }: Entry) =>
      queued.length < bounds.queue &&
      (lane.key === undefined || queued.filter((each) => each.lane === lane).length < bounds.queuePerKey)

    /** Does what a pool would with the ledger's decisions, and checks the books. */
    const rest = () => {
      ledger.assign(now)
      for (let entry; (entry = ledger.running.ready) !== undefined;) {
        ledger.running.start(entry)
        ledger.started(entry, now)
      }
      for (let notice; (notice = ledger.notices.shift()?.value) !== undefined;) {
        assert(notice.type === "held" || gate.banned.has(notice.entry), "a task is refused for no reason")
      }
      assert.deepStrictEqual([ledger.inUse, ledger.waiting, ledger.active], [slots(), waiting.size, holding.size])
      const queued = [...waiting].filter(({ place }) => place === "queued")
      for (const entry of waiting) {
        const others = queued.filter((each) => each !== entry)
        assert(
          hasRoom(others, entry) === (entry.place === "queued"),
          "a bound is exceeded, or a task is blocked beside room",
        )
        assert(!hasSlot() || isHeldUp(entry), "a task waits beside a free slot")
        const [eldest] = [...waiting].filter((each) => parents.get(each) === parents.get(entry))
        assert(
          entry !== eldest || !canLend(parents.get(entry)) || !mayPass(entry),
          "a task waits for its parent's slot",
        )
      }
      const keys = new Set([...waiting, ...holding.keys()].flatMap(({ request }) => request.key ?? []))
      assert.sameMembers([...keyed.keys()], [...keys], "a key outlives its tasks")
    }

    for (const step of steps) {
      if (step.type !== "end" && step.type !== "resize") turn = undefined
      if (step.type === "arrive") arrive(step.key, step.priority, step.delay, [...holding.keys()][step.parent])
      else if (step.type === "end" || step.type === "cancel") {
        const entry = pick([...(step.type === "end" ? holding.keys() : waiting)], step.pick)
        if (entry !== undefined) ledger.release(entry, now)
      } else if (step.type === "hold" || step.type === "ban") {
        if (step.type === "hold") gate.until.set(step.key, now + step.ms)
        else gate.banned.add(pick([...waiting], step.pick)!)
        for (const lane of ledger.lanes.all()) ledger.review(lane, now)
      } else if (step.type === "tick") {
        // Until the time that the ledger has asked for, it must have nothing to do.
        const [{ wakeAt }, before] = [ledger, holding.size]
        now++
        rest()
        assert(wakeAt <= now || holding.size === before, "the ledger would have overslept")
      } else if (step.type === "resize") ledger.size = step.size
      else ledger.paused = step.paused
      rest()
    }
  }),
)
