import * as Cause from "effect/Cause"
import type * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import { lenderFor } from "../pool/loans.ts"
import type { Pool } from "../pool/pool.ts"
import type { AnyTask, StandIn } from "../pool/poolTask.ts"
import { plainRun } from "../pool/settings.ts"
import { type Host, type Running, Work } from "../work.ts"

interface Attendance {
  readonly waiter: AnyTask
  undo: (() => void) | undefined
}

/**
 * What a task of the group's own pool does when there is a shared pool too: it runs `effect` there. It ends only when
 * that really has, so that it keeps its place in the group until then.
 */
export class Relay extends Work<unknown, unknown> implements StandIn {
  private readonly pool: Pool
  private readonly effect: Effect.Effect<unknown, unknown, unknown>
  private task: AnyTask | undefined = undefined
  private attendances: Set<Attendance> | undefined = undefined

  constructor(pool: Pool, effect: Effect.Effect<unknown, unknown, unknown>) {
    super()
    this.pool = pool
    this.effect = effect
  }

  start(host: Host<unknown, unknown>): Running {
    let result: Exit.Exit<unknown, unknown>
    const task = this.pool.offer(this.effect, host.context, plainRun, true, {
      onSettled(exit, status) {
        result = exit
        // If the pool calls the task off, that is no failure for the group either.
        if (status === "cancelled" && exit._tag === "Failure") (host as AnyTask).stop(Cause.squash(exit.cause))
      },
      onEnded: () => host.done(result),
    })
    this.task = task
    host.attach?.(task)
    for (const attendance of this.attendances ?? []) this.lend(attendance)
    return task
  }

  attend(waiter: AnyTask): () => void {
    const attendance: Attendance = { waiter, undo: undefined }
    ;(this.attendances ??= new Set()).add(attendance)
    this.lend(attendance)
    return () => {
      this.attendances!.delete(attendance)
      attendance.undo?.()
    }
  }

  private lend(attendance: Attendance): void {
    const { pool, task } = this
    if (task === undefined || attendance.undo !== undefined || lenderFor(pool, attendance.waiter) === undefined) return
    attendance.undo = pool.attend(task, attendance.waiter)
    // The task may have started, and ended the wait, before that returned.
    if (!this.attendances!.has(attendance)) attendance.undo?.()
  }
}
