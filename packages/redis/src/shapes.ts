/**
 * What becomes of tasks while Redis is down. They `"wait"`, with their time limits running; or `"reject"` fails them
 * with `StoreUnavailable`; or each pool goes on alone, under that `share` of each limit (above 0, and 1 at most).
 */
export type WhenDown = "wait" | "reject" | { readonly share: number }

/** The options that are the same in both forms. */
export interface SharedOptions {
  /** What every key starts with. Pools share their quotas only if it is the same. The default is `"millrace"`. */
  readonly prefix?: string | undefined
  /** What becomes of tasks while Redis is down. The default is `"wait"`. */
  readonly whenDown?: WhenDown | undefined
}
