/** The options that threads add are kept from the pool, which would warn of them. So a misspelt one is warned of here. */
import { check, foreignPoolOptions, poolOptionNames, runOptionNames, warnOfUnknown } from "@millrace/core/private"

const threadNames = [
  "module",
  "min",
  "idleTimeout",
  "recycleAfter",
  "resourceLimits",
  "workerData",
  "execArgv",
  "env",
  "dispose",
]

const pick = (options: object, names: ReadonlyArray<string>): object => {
  const picked: Record<string, unknown> = {}
  for (const name of names) picked[name] = (options as Record<string, unknown>)[name]
  return picked
}

/** Splits the options of one form. */
export class OptionNames {
  private readonly ofPool: ReadonlyArray<string>
  private readonly ofRun: ReadonlyArray<string>
  private readonly ofThreadRun: ReadonlyArray<string>

  /** `shared` are the names that the form adds to the options of any pool and task, and `own` to a thread's task. */
  constructor(shared: ReadonlyArray<string>, own: ReadonlyArray<string>) {
    this.ofPool = [...poolOptionNames.filter((name) => name !== "worker"), ...shared]
    this.ofRun = [...runOptionNames, ...shared]
    this.ofThreadRun = [...this.ofRun, "transfer", "onProgress", ...own]
  }

  /** What the pool takes of a thread pool's options. Throws for an option of another library. */
  forPool<O extends object>(options: O): O {
    warnOfUnknown(check.options(options, foreignPoolOptions), [...this.ofPool, ...threadNames])
    return pick(options, this.ofPool) as O
  }

  /** What the pool takes of a task's options. */
  forRun<O extends object>(options: O | undefined): O | undefined {
    if (options === undefined) return undefined
    warnOfUnknown(options, this.ofThreadRun)
    return pick(options, this.ofRun) as O
  }
}
