import type * as Duration from "effect/Duration"
import type { Listener } from "../base/inference.ts"
import type { Broker } from "../../Broker.ts"
import type { Handler } from "../../Job.ts"
import type { ServerEvent } from "../../shapes/server.ts"
import * as check from "../base/check.ts"
import { warnOfUnknown } from "../base/unknownOptions.ts"
import { defaultJobIdHeader } from "./job.ts"
import { checkRedelivery, type Redelivery, type RedeliveryOptions } from "./redelivery.ts"

/** How a server behaves. */
export interface Options<R = never, RJob = R, RListener = R> {
  /** How many jobs run at once. */
  readonly slots: number
  /** Turns a request, or a control message without a job id, into a job. */
  readonly handler: Handler<R, RJob>
  /** Where messages come from. Default: the `Broker` service if it is provided, or else a memory broker of its own. */
  readonly broker?: Broker | undefined
  /** Tries a failed request again after a delay. It needs one of our brokers. Default: one failure makes a dead letter. */
  readonly redelivery?: RedeliveryOptions | undefined
  /** How many slots expansion leaves empty. Default 0. */
  readonly reserve?: number | undefined
  /** The time between expansions. Default: only on a call to `expand`. */
  readonly expandEvery?: Duration.Input | undefined
  /** How long an interrupted job may take to stop, before its slot counts as stuck. Default 5 seconds. */
  readonly killTimeout?: Duration.Input | undefined
  /** The header by which a control message addresses jobs. Default `"x-job-id"`. */
  readonly jobIdHeader?: string | undefined
  /** How many external jobs may wait for room. Further ones are dropped. Default 1000. */
  readonly maxWaiting?: number | undefined
  /** How long protected jobs may go on once the scope closes. Default 0. */
  readonly grace?: Duration.Input | undefined
  /** Labels the server's metrics. */
  readonly name?: string | undefined
  /**
   * Called for each event. An effect that it gives is started, and not waited for. What it throws is reported, and
   * harms no job. Without it, failures are logged.
   */
  readonly onEvent?: Listener<ServerEvent, RListener> | undefined
}

/** A server's options, checked, with their defaults, and with durations in milliseconds. */
export interface Settings {
  readonly slots: number
  readonly handler: Handler
  readonly redelivery: Redelivery | undefined
  readonly reserve: number
  readonly expandEvery: number
  readonly killTimeout: number
  readonly jobIdHeader: string
  readonly maxWaiting: number
  readonly grace: number
  readonly name: string | undefined
  readonly onEvent: ((event: ServerEvent) => void) | undefined
}

const names = [
  "slots",
  "handler",
  "broker",
  "redelivery",
  "reserve",
  "expandEvery",
  "killTimeout",
  "jobIdHeader",
  "maxWaiting",
  "onEvent",
]

/** Throws for a bad option. `moreNames` are those that only this way of making a server acts on. */
export const serverSettings = (options: Options<unknown>, moreNames: ReadonlyArray<string>): Settings => {
  const { jobIdHeader = defaultJobIdHeader, maxWaiting = 1000, name, reserve = 0 } = check.record("options", options)
  warnOfUnknown(options, [...names, ...moreNames])
  const slots = check.integer("slots", options.slots, 1)
  if (check.integer("reserve", reserve, 0) > slots)
    check.refuse("reserve", `at most slots, ${slots}`, reserve, "number")
  return {
    slots,
    handler: check.callable("handler", options.handler as Handler),
    redelivery: options.redelivery === undefined ? undefined : checkRedelivery(options.redelivery),
    reserve,
    expandEvery: check.period("expandEvery", options.expandEvery, Infinity),
    killTimeout: check.millis("killTimeout", options.killTimeout, 5000),
    jobIdHeader: check.text("jobIdHeader", jobIdHeader),
    maxWaiting: check.integer("maxWaiting", maxWaiting, 0),
    grace: check.millis("grace", options.grace, 0),
    name: name === undefined ? undefined : check.text("name", name),
    onEvent: check.optionalCallable("onEvent", options.onEvent),
  }
}
