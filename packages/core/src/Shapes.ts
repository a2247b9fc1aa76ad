/**
 * The plain data that both forms share: statuses, events and statistics.
 * Nothing here names an Effect type, so the Promise form's declarations never load Effect's.
 */
export type * from "./shapes/pool.ts"
export type * from "./shapes/task.ts"
export type * from "./shapes/batching.ts"
export type * from "./shapes/server.ts"
export type * from "./shapes/store.ts"
export type * from "./shapes/quota.ts"
