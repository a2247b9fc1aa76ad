import {
  BatcherImpl,
  type BatcherOptions as CoreOptions,
  batcherSettings,
  check,
  type Execution,
  graceOf,
  limitArguments,
  listOf,
  promiseConventions,
  specimenKeeper,
  submitToBatcher,
  timeoutOf,
} from "@millrace/core/private"
import * as Effect from "effect/Effect"
import { constVoid } from "effect/Function"
import type { BatchContext, Batcher, BatcherOptions } from "./types/batcher.ts"
import type { Future } from "./types/future.ts"
import { batchCall } from "./batchCall.ts"
import { call, cancelOnAbort } from "./call.ts"
import { futureView } from "./futureView.ts"
import { viewOf } from "./poolView.ts"
import { root, settledOf } from "./runtime.ts"
import { Caller, checkStop, waitUnless } from "./sharedWork.ts"
import { BaseContext } from "./task.ts"

const stopNames = ["signal", "timeout"]

class RunContext<G, W> extends BaseContext implements BatchContext<G, W> {
  readonly group: G
  readonly worker: W

  constructor(execution: Execution, group: unknown, worker: unknown) {
    super(execution)
    this.group = group as G
    this.worker = worker as W
  }
}

const keepSpecimens = /* @__PURE__ */ specimenKeeper<void>(() => [
  new Caller(constVoid, constVoid),
  new RunContext(undefined!, undefined, undefined),
])

const openCore = <I, A, K, G, W, B>(options: BatcherOptions<I, A, K, G, W, B>): BatcherImpl => {
  const answer = check.callable("run", check.record("options", options).run)
  const given = {
    ...options,
    run: (inputs: Array<unknown>, { group, worker }: Pick<BatchContext<unknown, unknown>, "group" | "worker">) =>
      batchCall((execution) => answer(inputs as Array<I>, new RunContext(execution, group, worker))),
    pool: options.pool === undefined ? undefined : viewOf(options.pool).shared.core,
  }
  return new BatcherImpl(batcherSettings(given as CoreOptions, true), root, promiseConventions)
}

export const openBatcher = <I, A, K, G, W, B>(
  options: BatcherOptions<I, A, K, G, W, B>,
  forget?: () => void,
): Batcher<I, A | B> => {
  const core = openCore(options)
  keepSpecimens()
  const batcher: Batcher<I, A | B> = {
    load: (input, stop) =>
      stop === undefined
        ? new Promise((resolve, reject) => core.load(input, new Caller(resolve, reject)))
        : waitUnless(stop, stopNames, core, (waiter) => core.load(input, waiter)),
    loadMany: (inputs, stop) =>
      call(() => core.loadMany(listOf("inputs", inputs)), stop).then(
        (exits) => exits.map(settledOf) as Array<PromiseSettledResult<A | B>>,
      ),
    submit: (input, stop) =>
      call(
        () =>
          Effect.map(submitToBatcher(core, input, timeoutOf(checkStop(stop, stopNames)) ?? Infinity), (future) => {
            cancelOnAbort(future, stop?.signal)
            return futureView(future, root) as Future<A | B>
          }),
        stop && { signal: stop.signal },
      ),
    flush: () => core.flush(),
    configure: (limits) => core.configure(limits),
    // The `await` lets the last loads' promises settle first.
    async close(closing = {}) {
      const grace = graceOf(closing)
      forget?.()
      await call(core.close(grace, root))
    },
    stats: () => core.stats(),
    [Symbol.asyncDispose]: () => batcher.close(),
  }
  return limitArguments("batcher", batcher, { flush: 0, configure: 1, close: 1, stats: 0 })
}
