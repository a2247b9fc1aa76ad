/** What millrace's own packages need of each other. It is not for users, and may change in any release. */
export * as check from "./internal/base/check.ts"
export { errorClass, isOurError } from "./internal/base/errorClass.ts"
export type { Checked, Listener, OptionServices } from "./internal/base/inference.ts"
export { notify, report, reportUnhandled, UnhandledHandler } from "./internal/base/report.ts"
export {
  checkSelection,
  deathHeaders,
  describeDeath,
  type ReplayDeadLetters,
  replayEffect,
  type Selection,
} from "./internal/broker/deadLetters.ts"
export { checkConsumer, checkMessage, checkProperties, copyProperties, fieldsOf } from "./internal/broker/message.ts"
export { brokerBehind, toPromiseBroker } from "./internal/broker/promiseBroker.ts"
export { bodyLimit, invalidBody, parseBody } from "./internal/router/body.ts"
export { routeTable } from "./internal/router/routes.ts"
export {
  canDelay,
  convertReject,
  type Delay,
  delayMark,
  type Failure,
  isDelay,
  withDetails,
} from "./internal/broker/rejection.ts"
export { Account, timerSlack, type Use } from "./internal/quota/account.ts"
export { fits } from "./internal/quota/spending.ts"
export { accountFor } from "./internal/store/line.ts"
export { makeMemoryStore } from "./internal/store/memory.ts"
export { toStore } from "./internal/store/toStore.ts"
export type {
  Claim,
  Counter,
  StoreSession,
  StoreClient,
  Need,
  WaitReason,
  StoreKey,
  Verdict,
} from "./internal/store/protocol.ts"
export { Join } from "./internal/base/context.ts"
export { timeoutOf } from "./internal/future/child.ts"
export { FutureImpl, futureOf, type Owner } from "./internal/future/future.ts"
export { stopReason } from "./internal/execution/interruption.ts"
export { startTimer, type Timer } from "./internal/base/time.ts"
export { distance, warnOfUnknown, warnOnce } from "./internal/base/unknownOptions.ts"
export { keptAlive, waitFor } from "./internal/base/waitFor.ts"
export * as keepAlive from "./internal/base/keepAlive.ts"
export { type Ambient, captureAmbient } from "./internal/base/ambient.ts"
export { specimenKeeper } from "./internal/base/specimens.ts"
export { attemptIn } from "./internal/base/recurrence.ts"
export { Registry } from "./internal/base/registry.ts"
export { failover, failoverOf } from "./internal/flow/failover.ts"
export { isRecord } from "./internal/flow/run.ts"
export { misuse } from "./internal/base/misuse.ts"
export { Execution, isThenable } from "./internal/execution/execution.ts"
export { Hold } from "./internal/execution/hold.ts"
export { PromiseTask } from "./internal/execution/promiseTask.ts"
export { drained, shut, whenEmpty } from "./internal/pool/closing.ts"
export { offer, plainRun, submit } from "./internal/pool/offer.ts"
export { currentPermit, type Permit, type RunSettings } from "./internal/pool/permit.ts"
export { type AssembledPool, openPool } from "./internal/assembly/assembly.ts"
export * as controls from "./internal/assembly/controls.ts"
export { graceOf } from "./internal/assembly/controls.ts"
export { runOptionNames, runSettings } from "./internal/assembly/runSettings.ts"
export { foreign as foreignPoolOptions, poolOptionNames } from "./internal/assembly/settings.ts"
export { statsOf, tasksOf } from "./internal/assembly/stats.ts"
export { Harmless } from "./internal/breaker/breaker.ts"
export { workerOf } from "./internal/worker/ledger.ts"
export type { Life, WorkerPlan } from "./internal/worker/settings.ts"
export { retryNames, retrySettings, type Settings as RetrySettings } from "./internal/retry/options.ts"
export { againOf, type Policy as RetryPolicy } from "./internal/retry/policy.ts"
export { BareRetrier, Retrier } from "./internal/retry/retrier.ts"
export { Relay } from "./internal/stream/relay.ts"
export { retryFrom } from "./internal/retry/retry.ts"
export { openBudget } from "./internal/retry/budget.ts"
export { BatcherImpl } from "./internal/batch/batcher.ts"
export { settleEach } from "./internal/batch/results.ts"
export { type AnyOptions as BatcherOptions, batcherSettings } from "./internal/batch/settings.ts"
export { submit as submitToBatcher } from "./internal/batch/submit.ts"
export { CacheImpl } from "./internal/cache/cache.ts"
export type { AnyOptions as CacheOptions } from "./internal/cache/options.ts"
export { absent } from "./internal/cache/source.ts"
export { promiseConventions } from "./internal/flight/conventions.ts"
export { Flights } from "./internal/flight/flights.ts"
export type { Waiter } from "./internal/flight/shared.ts"
export { ExitWaiter, listOf, type Sharer } from "./internal/flight/wait.ts"
export { afterPause, mustPause, paced } from "./internal/base/pace.ts"
export { turns } from "./internal/loop/repeat.ts"
export { limitArguments, takes, warnOfExtra } from "./internal/base/extraArguments.ts"
export { attempt, decimal, field, type HeaderReader, headerReader, valuesOf } from "./internal/retry/headers.ts"
export { longestWait, parseDuration, sentAt, waitIn } from "./internal/retry/headerTimes.ts"
export { HeldTicket, type Offer } from "./internal/flow/ticket.ts"
export type { PlainPolicy, Ticket, TicketOptions } from "./privateShapes.ts"
export { retryAfter as retryAfterMillis } from "./internal/retry/retryAfter.ts"
export { poolOf } from "./internal/assembly/assembly.ts"
export { openForFibers } from "./internal/assembly/forFibers.ts"
export type { PoolError, PoolOption } from "./internal/assembly/options.ts"
export type { IfSet, OptionOf } from "./internal/base/inference.ts"
