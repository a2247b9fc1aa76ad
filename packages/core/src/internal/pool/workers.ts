import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Fiber from "effect/Fiber"
import * as Scope from "effect/Scope"
import { captureAmbient } from "../ambient.ts"
import { report, reportDefect } from "../report.ts"
import { startTimer, type Timer } from "../time.ts"
import { entry, type Entry, type Link, WaitList } from "../waitList.ts"
import type { Dispatcher } from "./dispatcher.ts"
import type { AnyTask } from "./poolTask.ts"
import type { WorkerSettings } from "./settings.ts"

export interface Worker extends Link<Worker> {
  readonly value: unknown
  readonly scope: Scope.Closeable
  idleSince: number
  /** An abandoned task may still be using it. */
  tainted: boolean
}

/**
 * A pool's workers. They are made and released in the context of the pool's creator, and one counts against the size
 * from the start of its making to the end of its release.
 */
export class Workers {
  total = 0
  /** The last to return is the first to be reused, so that a surplus grows old and is released. */
  readonly idle: WaitList<Worker> = new WaitList()
  /** Tasks that have a slot, and no worker yet. */
  private readonly waiting = new WaitList<Entry<AnyTask>>()
  private readonly makers = new Set<Fiber.Fiber<unknown, unknown>>()
  private making = 0
  /** Makings whose task has left. One may hang, so a new task does not count on it while there is room for another. */
  private orphans = 0
  private releasing = 0
  /** Tasks that run in the caller, and so may have a worker beyond the size. */
  private outsiders = 0
  private timer: Timer | undefined = undefined
  private readonly ambient = captureAmbient()
  private readonly pool: Dispatcher
  private readonly settings: WorkerSettings

  constructor(pool: Dispatcher, settings: WorkerSettings) {
    this.pool = pool
    this.settings = settings
  }

  /** Finds the task a worker, now or later, and then hands it to the launcher. */
  request(task: AnyTask): void {
    if (task.place === "outside") this.outsiders++
    this.waiting.push((task.entry = entry(task)))
  }

  /** Takes back the task's worker, or its request for one. */
  takeBack(task: AnyTask): void {
    const worker = task.equipment
    task.equipment = undefined
    if (task.place === "outside") this.outsiders--
    if (worker !== undefined) return this.shelve(worker)
    if (task.entry === undefined) return
    this.waiting.remove(task.entry)
    task.entry = undefined
    if (this.making - this.orphans > this.waiting.size) this.orphans++
  }

  /** Serves waiting tasks, and makes and releases workers as needed. It runs the user's code. */
  tend(): void {
    while (!this.pool.launcher.pace.spent) {
      const spare = this.idle.last
      if (spare !== undefined && this.waiting.size > 0) this.handOut(spare)
      else if (spare !== undefined && this.isSurplus(spare)) this.discard(spare)
      else if (this.waiting.size > this.making - this.orphans && this.total < this.capacity) this.make()
      else break
    }
    this.watchIdle()
  }

  /** Makes workers up to `min`. A failure is not retried, so a broken `create` cannot spin. */
  warm(): void {
    const wanted = this.pool.closed ? 0 : Math.min(this.settings.min, this.pool.size)
    for (let missing = wanted - this.total; missing > 0 && this.total < wanted; missing--) this.make()
  }

  /** The pool is closed and has no task, so nobody needs what is being made. */
  stopMaking(): void {
    for (const maker of this.makers) maker.interruptUnsafe()
  }

  /** Tasks that got their slots before the pool shrank still get their workers. */
  private get capacity(): number {
    return Math.max(this.pool.size, this.pool.seated) + this.outsiders
  }

  private isSurplus(worker: Worker): boolean {
    const pool = this.pool
    return worker.tainted || this.total - this.releasing > this.capacity || (pool.closed && pool.waiting === 0)
  }

  private shelve(worker: Worker): void {
    if (this.settings.idleTimeout !== Infinity) worker.idleSince = this.pool.now()
    this.idle.push(worker)
  }

  private handOut(worker: Worker): void {
    if (worker.tainted) return this.discard(worker)
    this.idle.remove(worker)
    const valid = this.isValid(worker)
    const task = valid ? this.waiting.shift()?.value : undefined
    if (task === undefined) {
      worker.tainted = !valid
      return this.idle.push(worker)
    }
    this.equip(task, worker)
  }

  private equip(task: AnyTask, worker: Worker): void {
    task.entry = undefined
    task.equipment = worker
    task.worker = worker.value
    this.pool.launcher.add(task)
  }

  private isValid(worker: Worker): boolean {
    try {
      return this.settings.validate?.(worker.value) ?? true
    } catch (defect) {
      report(this.pool.context, Cause.die(defect))
      return false
    }
  }

  private make(): void {
    this.total++
    this.making++
    const scope = Scope.makeUnsafe()
    const maker = this.fork(Effect.provideContext(this.settings.create, Context.make(Scope.Scope, scope)))
    this.makers.add(maker)
    maker.addObserver((exit) => {
      this.makers.delete(maker)
      this.orphans = Math.min(this.orphans, --this.making)
      if (exit._tag === "Success") this.made({ ...entry(exit.value), scope, idleSince: 0, tainted: false } as Worker)
      else this.failed(scope, exit)
      this.pool.proceed()
    })
  }

  /** A new worker skips `validate`: one that is never valid would otherwise be remade without end. */
  private made(worker: Worker): void {
    const task = this.waiting.shift()?.value
    if (task === undefined) this.shelve(worker)
    else this.equip(task, worker)
  }

  private failed(scope: Scope.Closeable, exit: Exit.Failure<unknown, unknown>): void {
    const task = this.waiting.size > this.making - this.orphans ? this.waiting.shift()?.value : undefined
    if (task !== undefined) {
      task.entry = undefined
      reportDefect(this.pool.context, exit.cause)
      task.end("failed", exit)
    } else if (!Cause.hasInterruptsOnly(exit.cause)) report(this.pool.context, exit.cause)
    this.release(scope, exit, false)
  }

  private discard(worker: Worker): void {
    this.idle.remove(worker)
    this.release(worker.scope, Exit.void, worker.tainted)
  }

  private release(scope: Scope.Closeable, exit: Exit.Exit<unknown, unknown>, replace: boolean): void {
    this.releasing++
    this.fork(Scope.close(scope, exit)).addObserver((closed) => {
      this.releasing--
      this.total--
      if (closed._tag === "Failure") report(this.pool.context, closed.cause)
      if (replace) this.warm()
      this.pool.proceed()
    })
  }

  /** Keeps one timer, for the worker that has been idle longest. */
  private watchIdle(): void {
    const { idleTimeout, min } = this.settings
    if (idleTimeout === Infinity) return
    if (this.total - this.releasing <= min || this.pool.closed) {
      this.timer?.cancel()
      this.timer = undefined
    } else if (this.timer === undefined && this.idle.first !== undefined) {
      const left = this.idle.first.idleSince + idleTimeout - this.pool.now()
      this.timer = startTimer(this.pool.context, Math.max(1, left), () => this.expire())
    }
  }

  private expire(): void {
    const { idleTimeout, min } = this.settings
    const now = this.pool.now()
    while (this.idle.first && this.idle.first.idleSince + idleTimeout <= now && this.total - this.releasing > min) {
      this.discard(this.idle.first)
    }
    this.timer = undefined
    this.watchIdle()
  }

  private fork<A, E>(effect: Effect.Effect<A, E>): Fiber.Fiber<A, E> {
    return this.ambient.runInAsyncScope(() => Effect.runForkWith(this.pool.context)(effect))
  }
}
