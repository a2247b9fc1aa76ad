/** What millrace's own packages need of each other. It is not for users, and may change in any release. */
export * as check from "./internal/check.ts"
export { errorClass } from "./internal/errorClass.ts"
export { notify, report, reportUnhandled } from "./internal/report.ts"
export { startTimer, type Timer } from "./internal/time.ts"
export { stopReason } from "./internal/work.ts"
export {
  checkSelection,
  deathHeaders,
  describeDeath,
  type ReplayDeadLetters,
  replayEffect,
  type Selection,
} from "./internal/broker/deadLetters.ts"
export { checkConsumer, checkMessage, checkProperties, copyProperties, fieldsOf } from "./internal/broker/message.ts"
export { toPromiseBroker } from "./internal/broker/promiseBroker.ts"
export {
  canDelay,
  convertReject,
  type Delay,
  delayMark,
  type Failure,
  isDelay,
  withDetails,
} from "./internal/broker/rejection.ts"
export { toStore } from "./internal/store/link.ts"
export type { Claim, Counter, Link, Member, Need, Obstacle, StoreKey, Verdict } from "./internal/store/link.ts"
