/** One round of a contender, made ready. Only `run` is timed. */
export interface Round {
  /** Does the work. A number that it gives is the round's figure, in place of its time in milliseconds. */
  run(): Promise<number | void>
  /** Throws unless the work was done right. */
  check(): void | Promise<void>
  close?(): unknown
}

export interface Contender {
  readonly name: string
  /** A row's ratio is `ours` over the best `peer`. An `other` is shown beside them. */
  readonly role: "ours" | "peer" | "other"
  /** Does this many times the row's size. Its figure and its growth in memory are divided by as much. */
  readonly scale?: number
  /** Runs in a process of its own. It imports its library itself, so that no contender pays for another's. */
  prepare(size: number): Promise<Round>
}

/** One comparison. Each file in `cases/` exports its own as `rows`. In every figure, lower is better. */
export interface Row {
  /** Selects the row on the command line, whole or by its start. */
  readonly id: string
  readonly title: string
  readonly size: number
  /** The highest acceptable ratio. Without a peer, the highest acceptable figure. */
  readonly atMost?: number
  /** Runs in the parent process around all rounds. Gives the contenders' environment, or why the row cannot run. */
  setUp?(): Promise<{ readonly env: Record<string, string>; tearDown(): Promise<void> } | { readonly skip: string }>
  readonly contenders: ReadonlyArray<Contender>
}

/** What one round measured. */
export interface Measure {
  readonly figure: number
  readonly peakMb: number
  /** How far the peak is above the process's size just before the work. */
  readonly grownMb: number
}
