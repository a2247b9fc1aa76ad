import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { Condition } from "../base/condition.ts"
import type { AnyEffect, AnyExit } from "../base/effects.ts"
import type { Judge } from "../flow/judges.ts"
import { cuttable } from "../future/interruption.ts"

/** The judge of `consume`: it keeps nothing, ends at the first failure, and can be told to take no further item. */
export class Consumer implements Judge<unknown, void> {
  isDrained = false
  readonly stop: Effect.Effect<void>
  private cutRead: (() => void) | undefined = undefined

  constructor(changed: Condition) {
    this.stop = Effect.sync(() => {
      this.isDrained = true
      this.cutRead?.()
      changed.signal()
    })
  }

  onResult(exit: AnyExit): Exit.Exit<void, unknown> | undefined {
    return exit._tag === "Failure" ? Exit.failCause(exit.cause) : undefined
  }

  onEnd(): Exit.Exit<void> {
    return Exit.void
  }

  untilDrained(read: AnyEffect): AnyEffect {
    return cuttable(read, (cut) => (this.cutRead = cut))
  }
}
