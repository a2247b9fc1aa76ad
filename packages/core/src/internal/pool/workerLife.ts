import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Scope from "effect/Scope"
import { report } from "../base/report.ts"
import type { Background, Job } from "./background.ts"
import type { Worker } from "./entry.ts"
import type { WorkerSettings } from "./settings.ts"
import type { Workers, WorkerStep } from "./workers.ts"

interface ScopedWorker extends Worker {
  readonly scope: Scope.Closeable
}

/** Makes, checks and releases a pool's workers, as their ledger says. */
export class WorkerLife {
  private readonly makings = new Set<Job>()
  private readonly workers: Workers
  private readonly settings: WorkerSettings
  private readonly background: Background

  constructor(workers: Workers, settings: WorkerSettings, background: Background) {
    this.workers = workers
    this.settings = settings
    this.background = background
  }

  take(step: WorkerStep): void {
    if (step.type === "make") return this.make()
    const worker = step.worker as ScopedWorker
    if (step.type === "release") return this.release(worker.scope, Exit.void, worker.spoiled)
    worker.spoiled = !this.isValid(worker)
    this.workers.arrive(worker, this.background.now())
  }

  /** The pool is closed and has no task, so nobody needs what is being made. */
  stopMaking(): void {
    for (const making of this.makings) making.stop()
  }

  private isValid(worker: Worker): boolean {
    try {
      return this.settings.validate?.(worker.value) ?? true
    } catch (defect) {
      report(this.background.context, Cause.die(defect))
      return false
    }
  }

  /** A new worker skips `validate`: one that is never valid would otherwise be remade without end. */
  private make(): void {
    const { background, workers } = this
    const scope = Scope.makeUnsafe()
    const create = Effect.provideContext(this.settings.create, Context.make(Scope.Scope, scope))
    const making = background.job(create, (exit) => {
      this.makings.delete(making)
      if (exit._tag === "Success") {
        const made = { value: exit.value, scope, idleSince: 0, spoiled: false, previous: undefined, next: undefined }
        return workers.arrive(made, background.now())
      }
      const entry = workers.fail()
      if (entry !== undefined) entry.runner.end("failed", exit as Exit.Exit<never, unknown>)
      else if (!Cause.hasInterruptsOnly(exit.cause)) report(background.context, exit.cause)
      this.release(scope, exit, false)
    })
    this.makings.add(making)
    making.start()
  }

  private release(scope: Scope.Closeable, exit: Exit.Exit<unknown, unknown>, replace: boolean): void {
    const closing = this.background.job(Effect.uninterruptible(Scope.close(scope, exit)), (closed) => {
      this.workers.released()
      if (closed._tag === "Failure" && !Cause.hasInterruptsOnly(closed.cause))
        report(this.background.context, closed.cause)
      if (replace) this.workers.warm()
    })
    closing.start()
    closing.limit()
  }
}
