export * from "./Errors.ts"
export type * from "./shapes.ts"
export * as ThreadPool from "./ThreadPool.ts"
