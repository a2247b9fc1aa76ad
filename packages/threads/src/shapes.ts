/** The types that both forms share. None of them names Effect. */

/** The names of the functions that the module `M` exports. */
export type TaskName<M> = { [Name in keyof M]-?: M[Name] extends (...args: never) => unknown ? Name : never }[keyof M] &
  string

/** The arguments of the export `Name` of `M`. */
export type TaskArgs<M, Name extends keyof M> = M[Name] extends (...args: infer Args) => unknown
  ? Readonly<Args>
  : never

/** What the export `Name` of `M` returns, or resolves to. */
export type TaskResult<M, Name extends keyof M> = M[Name] extends (...args: never) => infer A ? Awaited<A> : never

/** A module whose type was not given: any name, any arguments, an unknown result. */
export type UntypedModule = Record<string, (...args: Array<unknown>) => unknown>

/** The limits of one thread, in megabytes. They do not count `ArrayBuffer`s. The defaults are Node's. */
export interface ResourceLimits {
  /** The main heap. */
  readonly maxOldGenerationSizeMb?: number | undefined
  /** The heap of new objects. */
  readonly maxYoungGenerationSizeMb?: number | undefined
  /** The space for generated code. */
  readonly codeRangeSizeMb?: number | undefined
  /** The stack. */
  readonly stackSizeMb?: number | undefined
}

/** What a pool's threads run, and how they are started. */
export interface ThreadOptions {
  /** The module that each thread imports: a URL, such as `new URL("./work.js", import.meta.url)`, or an absolute path. */
  readonly module: URL | string
  /** How many threads to start up front, and to keep when idle. Default 0: they start on demand. */
  readonly min?: number | undefined
  /** Replaces a thread once it has run this many tasks. Default: never. */
  readonly recycleAfter?: number | undefined
  /** A thread that outgrows these is terminated, and its task fails with `ThreadCrashed`. */
  readonly resourceLimits?: ResourceLimits | undefined
  /** Cloned into each thread, as the `workerData` of `node:worker_threads`. */
  readonly workerData?: unknown
  /** Node's options for each thread, such as `--import`. Default: those of the process. */
  readonly execArgv?: ReadonlyArray<string> | undefined
  /**
   * Each thread's whole `process.env`, or `SHARE_ENV` of `node:worker_threads` to share the process's.
   * Default: a copy of the process's, made when the thread starts.
   */
  readonly env?: Readonly<Record<string, string | undefined>> | symbol | undefined
  /**
   * The name of an export that closes what the module has opened. It is called, and awaited for at most `killTimeout`,
   * before a thread is ended in good order: by a close, `idleTimeout`, `recycleAfter` or a smaller size.
   */
  readonly dispose?: string | undefined
}

/** What passes between one task and its caller, beside the arguments and the result. */
export interface CallOptions {
  /**
   * Buffers and other transferables among the arguments, to move without a copy when the task starts. A view that
   * covers only part of its buffer is copied.
   */
  readonly transfer?: ReadonlyArray<object> | undefined
  /** Called with each value that the task gives to `progress`, in order. What it throws is reported, and harms no task. */
  onProgress?(this: void, value: unknown): void
}
