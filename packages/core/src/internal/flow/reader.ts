import * as Effect from "effect/Effect"
import { Condition } from "../base/condition.ts"
import type { AnyEffect, AnyExit } from "../base/effects.ts"
import { type AnyFuture, FiberFuture } from "../future/future.ts"
import type { Members } from "./members.ts"

/** Reads a slow source beside the tasks. It keeps to one fiber, since a stream may need the children that it forks. */
export class Reader {
  private readonly asked = new Condition()
  private readonly future: AnyFuture
  private reading = false

  constructor(read: AnyEffect, members: Members, onFailure: (exit: AnyExit) => void) {
    const { listener } = members
    const deliver = Effect.sync(() => {
      this.reading = false
      listener.wake()
    })
    this.future = new FiberFuture(members.context, {
      background: true,
      onSettled(exit) {
        onFailure(exit)
        listener.wake()
      },
      onLateFailure: (cause) => members.late.push(cause),
    })
    this.future.start(
      Effect.forever(this.asked.wait.pipe(Effect.andThen(read), Effect.andThen(deliver)), { disableYield: true }),
    )
  }

  get isActive(): boolean {
    return this.future.exit === undefined
  }

  /** Has it read once more, unless it is reading. */
  ask(): void {
    if (this.reading) return
    this.reading = true
    this.asked.signal()
  }

  stop(reason: unknown, interruptor: number): void {
    this.future.stop(reason, "cancelled", interruptor)
  }
}
