/** The entry of every thread. Nothing that it imports may import Effect. */
import { parentPort } from "node:worker_threads"
import type { Boot } from "../protocol.ts"
import { Guest } from "./guest.ts"
import { stageKey } from "./stage.ts"

parentPort?.once("message", (boot: Boot) => {
  const guest = new Guest(boot)
  Object.defineProperty(globalThis, stageKey, { value: guest })
  void guest.load()
})
