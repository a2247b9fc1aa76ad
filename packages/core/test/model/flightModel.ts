import { Exit, type Fiber } from "effect"
import assert from "node:assert/strict"
import { brief, type World } from "./steppedWorld.ts"

export interface Caller {
  readonly fiber: Fiber.Fiber<unknown, unknown>
  readonly deadline: number
  /** What it must end with. */
  fate: unknown
  run: Run | undefined
}

export interface Run {
  readonly id: number
  readonly key: number
  readonly waiters: Set<Caller>
  /** Until when it goes on without callers. */
  keptUntil: number | undefined
  wanted: boolean
}

/** What the rule for shared work says must happen, for work that is shared by key. */
export class FlightModel {
  closed = false
  readonly current = new Map<number, Run>()
  readonly runs: Array<Run> = []
  readonly callers: Array<Caller> = []
  private readonly world: World<number>

  constructor(world: World<number>) {
    this.world = world
  }

  /** The key's run, which starts if there is none. */
  runFor(key: number): Run {
    if (!this.current.has(key)) {
      this.runs.push({ id: this.runs.length, key, waiters: new Set(), keptUntil: undefined, wanted: true })
      this.current.set(key, this.runs.at(-1)!)
    }
    return this.current.get(key)!
  }

  /** Adds a caller that waits for `run`, or else gets `fate` at once. */
  call(fiber: Caller["fiber"], timeout: number | undefined, run: Run | undefined, fate?: unknown): void {
    const caller = { fiber, deadline: this.world.now + (timeout ?? Infinity), fate, run }
    this.callers.push(caller)
    run?.waiters.add(caller)
  }

  cancel(caller: Caller | undefined): void {
    if (caller?.run?.waiters.has(caller) !== true) return
    caller.fiber.interruptUnsafe()
    this.leave(caller, "interrupted")
  }

  advance(ms: number): void {
    this.world.advance(ms)
    for (const run of this.runs) {
      if (!run.wanted || (run.keptUntil ?? Infinity) > this.world.now) continue
      run.keptUntil = undefined
      if (run.waiters.size === 0) this.finish(run, undefined)
    }
    for (const caller of this.callers) if (caller.deadline <= this.world.now) this.leave(caller, "TimeoutError")
  }

  /** Ends a job. Gives its result, and whether it was still its key's current run. */
  end(id: number, how: "succeed" | "fail" | "die"): { result: string; current: boolean } {
    const result = `${how} ${id}`
    const run = this.runs[id]!
    this.world.jobs[id]!.end({ succeed: Exit.succeed, fail: Exit.fail, die: Exit.die }[how](result))
    return { result, current: this.finish(run, run.wanted ? result : "Cancelled") }
  }

  close(): void {
    this.world.settle()
    this.closed = true
    for (const run of this.runs) if (run.wanted) this.finish(run, "Cancelled")
  }

  /** Lets the world come to rest, and compares it with the model. */
  check(): void {
    this.world.settle()
    assert.equal(this.world.jobs.length, this.runs.length, "the number of runs")
    for (const { id, input, state } of this.world.jobs) {
      assert.equal(input, this.runs[id]!.key)
      assert.equal(state === "running", this.runs[id]!.wanted, "work runs exactly while it is wanted")
    }
    for (const { fate, fiber, run } of this.callers) {
      const exit = fiber.pollUnsafe()
      const mayStay = run !== undefined && this.world.jobs[run.id]!.state === "stopping"
      if (exit !== undefined || !mayStay) assert.equal(brief(exit), fate)
    }
  }

  private leave(caller: Caller, fate: string): void {
    const { run } = caller
    if (run?.waiters.delete(caller) !== true) return
    caller.fate = fate
    if (run.waiters.size === 0 && run.keptUntil === undefined) this.finish(run, undefined)
  }

  private finish(run: Run, fate: unknown): boolean {
    run.wanted = false
    for (const caller of run.waiters) caller.fate = fate
    // Until cancelled work has stopped, its callers are still there, and may yet give up.
    if (this.world.jobs[run.id]!.state === "ended") run.waiters.clear()
    return this.current.get(run.key) === run && this.current.delete(run.key)
  }
}
