import * as Cause from "effect/Cause"
import type * as Context from "effect/Context"
import * as Exit from "effect/Exit"
import { MissingResult } from "../../Errors.ts"
import { type Ambient, captureAmbient } from "../base/ambient.ts"
import type { Form } from "../flight/form.ts"
import type { AnyExit } from "../flight/sharedWork.ts"
import { checkEffect } from "../limits.ts"
import { Pool } from "../pool/pool.ts"
import { plainRun, poolSettings } from "../pool/settings.ts"
import { reportDefect } from "../base/report.ts"
import { ended, type Host, launch, type Running, work } from "../work.ts"
import type { Batch } from "./batch.ts"
import { type Reader, readerOf, whenSettled } from "./results.ts"
import type { Settings } from "./settings.ts"

/** Runs the batches that are due, on a pool of its own, and answers their callers. */
export abstract class Sender {
  running = 0
  batches = 0
  /** Inputs that the batch function was given. */
  sent = 0
  readonly settings: Settings
  protected readonly form: Form
  protected readonly slots: Pool
  private readonly creator: Ambient = captureAmbient()
  private holds = 0

  constructor(settings: Settings, concurrency: number, context: Context.Context<never>, form: Form) {
    this.settings = settings
    this.form = form
    this.slots = new Pool(poolSettings(concurrency), context)
  }

  /** Starts no batch until `step` is over, so that no batch function finds the books half done. */
  hold<A>(step: () => A): A {
    if (this.holds++ === 0) this.slots.setPaused(true)
    try {
      return step()
    } finally {
      if (--this.holds === 0) this.slots.setPaused(false)
    }
  }

  /** Moves a batch out of the queue, or from `running` to `over`. It runs none of the user's code. */
  protected abstract advance(batch: Batch, stage: "running" | "over"): void

  /** The queue may have room. */
  protected abstract admit(): void

  /** Asks for a slot. Call it under `hold`. */
  protected offer(batch: Batch): void {
    const { pool } = this.settings
    const onSettled = (exit: AnyExit): void => this.answer(batch, exit)
    const call = work<unknown, unknown>((host) => this.call(batch, host))
    const task =
      pool === undefined
        ? call
        : work((host) =>
            pool.offer(call, host.context, plainRun, true, { onSettled, onEnded: () => host.done(Exit.void) }),
          )
    batch.task = this.creator.runInAsyncScope(() =>
      this.slots.offer(task, this.slots.context, plainRun, false, { onSettled }),
    )
  }

  private call(batch: Batch, host: Host<unknown, unknown>): Running {
    if (batch.stage !== "due") {
      host.done(Exit.void)
      return ended
    }
    this.advance(batch, "running")
    const inputs = batch.inputs()
    this.running++
    this.batches++
    this.sent += inputs.length
    const { context, worker } = host
    const end = (exit: AnyExit): void => {
      this.running--
      host.done(exit)
    }
    const done = this.form === "promise" ? (exit: AnyExit) => whenSettled(exit, end) : end
    const { run } = this.settings
    let effect
    try {
      effect = checkEffect("The result of a batch function", run(inputs, { group: batch.group.name, worker }))
    } catch (defect) {
      effect = Exit.die(defect)
    }
    const running = launch(effect, { context: context as Context.Context<unknown>, worker, done })
    this.admit()
    return running
  }

  private answer(batch: Batch, exit: AnyExit): void {
    if (batch.stage === "over") return
    this.advance(batch, "over")
    const read = this.readerFor(exit, batch.size)
    batch.bare.forEach((input, position) => batch.cohort!.done(this.outcomeOf(input, input, position, read)))
    for (let position = 0, item; (item = batch.items.shift()) !== undefined; position++) {
      if (item.audience > 0) item.settle(this.outcomeOf(item.input, item.key, position, read))
    }
    this.admit()
  }

  private readerFor(exit: AnyExit, size: number): Reader {
    if (exit._tag === "Failure") return () => exit
    try {
      return readerOf(exit.value, size, this.form)
    } catch (defect) {
      const cause = Cause.die(defect)
      reportDefect(this.slots.context, cause)
      return () => Exit.failCause(cause)
    }
  }

  private outcomeOf(input: unknown, key: unknown, position: number, read: Reader): AnyExit {
    const { whenMissing } = this.settings
    try {
      return (
        read(key, position) ??
        (whenMissing === undefined ? Exit.fail(new MissingResult({ key })) : Exit.succeed(whenMissing(input)))
      )
    } catch (defect) {
      return Exit.die(defect)
    }
  }
}
