import { check } from "@millrace/core/Adapter"
import * as Core from "@millrace/core/Batcher"
import * as Effect from "effect/Effect"
import type { Batcher, BatcherOptions } from "../batcher.ts"
import { call, cancelOnAbort } from "./call.ts"
import { futureView } from "./futureView.ts"
import { viewOf } from "./poolView.ts"
import { fromTask } from "./task.ts"
import { root, runSync, settledOf } from "./runtime.ts"
import { signalOf } from "./signals.ts"

export const openBatcher = <I, A, K, G, W, B>(
  options: BatcherOptions<I, A, K, G, W, B>,
  forget?: () => void,
): Batcher<I, A | B> => {
  const run = check.callable("run", check.record("options", options).run)
  const core = Core.makeUnsafe<I, A, never, K, G, W>(
    {
      ...options,
      run: (inputs, extra) =>
        fromTask((context) => run(inputs, context), extra) as Effect.Effect<Core.Results<K, A>, unknown>,
      pool: options.pool === undefined ? undefined : viewOf(options.pool).shared.core,
    },
    root,
    "promise",
  )
  const batcher: Batcher<I, A | B> = {
    load: (input, stop) => (stop === undefined ? Core.loadUnsafe(core, input) : call(Core.load(core, input), stop)),
    loadMany: (inputs, stop) => call(Core.loadMany(core, inputs), stop).then((exits) => exits.map(settledOf)),
    submit: (input, stop) =>
      call(
        () => {
          const signal = signalOf(stop)
          return Effect.map(Core.submit(core, input, stop), (future) => {
            cancelOnAbort(future, signal)
            return futureView(future, root)
          })
        },
        stop && { signal: stop.signal },
      ),
    flush: () => runSync(Core.flush(core)),
    configure: (limits) => runSync(Core.configure(core, limits)),
    // The `await` lets the last loads' promises settle first.
    async close(closing = {}) {
      check.millis("grace", check.record("options", closing).grace, Infinity)
      forget?.()
      await call(Core.close(core, closing))
    },
    stats: () => runSync(Core.stats(core)),
    [Symbol.asyncDispose]: () => batcher.close(),
  }
  return batcher
}
