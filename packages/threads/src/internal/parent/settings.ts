import { check } from "@millrace/core/private"
import { availableParallelism } from "node:os"
import { isAbsolute } from "node:path"
import { pathToFileURL } from "node:url"
import { SHARE_ENV, type WorkerOptions } from "node:worker_threads"
import type { ResourceLimits, ThreadOptions } from "../../shapes.ts"
import { uncloneable } from "../protocol/thrown.ts"

/** The options that a thread pool adds to a pool's, checked, with their defaults, and with durations in milliseconds. */
export interface Settings<Size = unknown> {
  readonly module: string
  readonly size: Size | number
  readonly min: number
  readonly idleTimeout: number
  readonly killTimeout: number
  readonly recycleAfter: number
  readonly dispose: string | undefined
  readonly node: WorkerOptions
}

interface Options<Size> extends ThreadOptions {
  readonly size?: Size | undefined
  readonly idleTimeout?: unknown
  readonly killTimeout?: unknown
  readonly worker?: unknown
}

const limitNames = ["maxOldGenerationSizeMb", "maxYoungGenerationSizeMb", "codeRangeSizeMb", "stackSizeMb"] as const

const moduleUrl = (module: unknown): string => {
  // Not `instanceof`, which is false for a URL of another realm.
  if (Object.prototype.toString.call(module) === "[object URL]") return (module as URL).href
  if (typeof module === "string" && isAbsolute(module)) return pathToFileURL(module).href
  if (typeof module === "string" && URL.canParse(module)) return module
  const takes = 'a URL, such as new URL("./work.js", import.meta.url), or an absolute path'
  return check.refuse("module", takes, module, "string")
}

/** Node ignores a limit that it does not know or cannot use, which would leave the thread without one. */
const resourceLimits = (limits: ResourceLimits): Record<string, number> => {
  const given = Object.entries(check.record("resourceLimits", limits)).filter(([, mb]) => mb !== undefined)
  return Object.fromEntries(
    given.map(([name, mb]: [string, unknown]) => [
      check.oneOf("each key of resourceLimits", name, limitNames),
      typeof mb === "number" && mb > 0 && mb < Infinity
        ? mb
        : check.refuse(`resourceLimits.${name}`, "a number of megabytes above 0", mb, "number"),
    ]),
  )
}

const exportName = (name: unknown): string =>
  typeof name === "string" && name !== "" ? name : check.refuse("dispose", "the name of an export", name, "string")

const execArgv = (args: unknown): Array<string> =>
  Array.isArray(args)
    ? args.map((arg) => check.text("each item of execArgv", arg))
    : check.refuse("execArgv", "an array of strings", args)

/** Node would turn an `undefined` into the text "undefined". */
const environment = (env: unknown): WorkerOptions["env"] => {
  if (env === SHARE_ENV) return SHARE_ENV
  const given = Object.entries(check.record("env", env as object)).filter(([, value]) => value !== undefined)
  for (const [name, value] of given) if (typeof value !== "string") check.refuse(`env.${name}`, "a string", value)
  return Object.fromEntries(given)
}

/** Every thread gets the same data, whenever it starts. */
const snapshot = (workerData: unknown): unknown => {
  try {
    return structuredClone(workerData)
  } catch (cause) {
    throw uncloneable("workerData", cause)
  }
}

const foreign = { filename: "module", maxThreads: "size", minThreads: "min", maxQueue: "queue" }

export const settingsOf = <Size>(options: Options<Size>): Settings<Size> => {
  const { min = 0, recycleAfter = Infinity, workerData } = check.options(options, foreign)
  if (options.worker !== undefined) {
    check.refuse("worker", "left out, since a thread pool takes min and idleTimeout directly", options.worker)
  }
  check.integer("min", min, 0)
  const { size = Math.max(availableParallelism(), min) } = options
  if (typeof size === "number" && min > check.limit("size", size, 1)) {
    check.refuse("min", `at most the size, ${size}`, min, "number")
  }
  return {
    module: moduleUrl(options.module),
    size,
    min,
    idleTimeout: check.millis("idleTimeout", options.idleTimeout, Infinity),
    killTimeout: check.millis("killTimeout", options.killTimeout, 1000),
    recycleAfter: check.limit("recycleAfter", recycleAfter, 1),
    dispose: options.dispose === undefined ? undefined : exportName(options.dispose),
    node: {
      env: options.env === undefined ? undefined : environment(options.env),
      workerData: snapshot(workerData),
      resourceLimits: options.resourceLimits === undefined ? undefined : resourceLimits(options.resourceLimits),
      execArgv: options.execArgv === undefined ? undefined : execArgv(options.execArgv),
    },
  }
}
