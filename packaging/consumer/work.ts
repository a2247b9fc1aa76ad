import { isMainThread } from "node:worker_threads"

export const double = (n: number): string => `${n * 2} on ${isMainThread ? "the main" : "another"} thread`
