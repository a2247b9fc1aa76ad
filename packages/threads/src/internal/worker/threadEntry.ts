/** The entry of every thread. Nothing that it imports may import Effect, or another of our packages. */
import { parentPort } from "node:worker_threads"
import type { Startup } from "../protocol/messages.ts"
import { Runner } from "./runner.ts"
import { taskSourceKey } from "./threadTask.ts"

parentPort?.once("message", (startup: Startup) => {
  const runner = new Runner(startup)
  Object.defineProperty(globalThis, taskSourceKey, { value: runner })
  void runner.load()
})
