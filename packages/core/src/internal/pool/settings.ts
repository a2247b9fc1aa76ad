import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { PoolEvent, WhenClosed, WhenFull } from "../../shapes/pool.ts"
import type { Sizer } from "../../Sizer.ts"
import * as check from "../check.ts"
import { checkPredicate } from "../predicate.ts"
import type { Task } from "../task.ts"
import type { Options, RunOptions } from "./options.ts"
import { isSizer } from "./sizing.ts"

export interface WorkerSettings {
  readonly create: Effect.Effect<unknown, unknown, Scope.Scope>
  readonly validate: ((worker: unknown) => boolean) | undefined
  readonly min: number
  readonly idleTimeout: number
}

/** A pool's options, checked, with their defaults, and with durations in milliseconds. */
export interface Settings {
  readonly size: number | Sizer<unknown>
  readonly queue: number
  readonly whenFull: WhenFull
  readonly whenClosed: WhenClosed
  readonly perKey: number
  readonly rate: { readonly limit: number; readonly per: number } | undefined
  readonly worker: WorkerSettings | undefined
  readonly killTimeout: number
  readonly grace: number
  readonly name: string | undefined
  readonly log: boolean
  readonly onEvent: ((event: PoolEvent) => void) | undefined
}

export type AnyOptions = Options<unknown, unknown, unknown>

const workerSettings = (worker: NonNullable<AnyOptions["worker"]>, size: Settings["size"]): WorkerSettings => {
  const { create, idleTimeout, min = 0, validate } = check.record("worker", worker)
  if (!Effect.isEffect(create)) check.refuse("worker.create", "an effect", create)
  check.integer("worker.min", min, 0)
  if (typeof size === "number" && min > size) {
    check.refuse("worker.min", `at most the size, ${size}`, min, "number")
  }
  return {
    create: create as WorkerSettings["create"],
    validate: validate === undefined ? undefined : checkPredicate("worker.validate", validate),
    min,
    idleTimeout: check.millis("worker.idleTimeout", idleTimeout, Infinity),
  }
}

const foreign = { concurrency: "size", intervalCap: "rate", autoStart: "pause()", timeout: "each task's runTimeout" }

export const poolSettings = (input: number | AnyOptions): Settings => {
  const options: AnyOptions = typeof input === "number" ? { size: input } : check.options(input, foreign)
  const { name, perKey = Infinity, queue = Infinity, rate, worker } = options
  const size = isSizer(options.size) ? options.size : check.limit("size", options.size, 1)
  return {
    size,
    queue: check.limit("queue", queue, 0),
    whenFull: check.oneOf("whenFull", options.whenFull, ["wait", "reject", "dropNewest", "dropOldest", "callerRuns"]),
    whenClosed: check.oneOf("whenClosed", options.whenClosed, ["reject", "callerRuns"]),
    perKey: check.limit("perKey", perKey, 1),
    rate:
      rate === undefined
        ? undefined
        : {
            limit: check.integer("rate.limit", check.record("rate", rate).limit, 1),
            per: check.period("rate.per", rate.per),
          },
    worker: worker === undefined ? undefined : workerSettings(worker, size),
    killTimeout: check.millis("killTimeout", options.killTimeout, Infinity),
    grace: check.millis("grace", options.grace, 0),
    name: name === undefined ? undefined : check.text("name", name),
    log: check.flag("log", options.log),
    onEvent: check.optionalCallable("onEvent", options.onEvent),
  }
}

/** One task's options, checked. */
export interface RunSettings {
  readonly timeout: number
  readonly queueTimeout: number
  readonly runLimit: Task<unknown, unknown>["runLimit"]
  readonly priority: number
  readonly key: unknown
}

export const plainRun: RunSettings = {
  timeout: Infinity,
  queueTimeout: Infinity,
  runLimit: undefined,
  priority: 0,
  key: undefined,
}

export const runSettings = (options: RunOptions | undefined): RunSettings => {
  if (options === undefined) return plainRun
  const { key, priority = 0, queueTimeout, runTimeout, timeout } = check.record("options", options)
  return {
    timeout: check.millis("timeout", timeout, Infinity),
    queueTimeout: check.millis("queueTimeout", queueTimeout, Infinity),
    runLimit:
      runTimeout === undefined ? undefined : { limit: "runTimeout", ms: check.millis("runTimeout", runTimeout) },
    priority: check.between("priority", priority, -Infinity, Infinity),
    key,
  }
}
