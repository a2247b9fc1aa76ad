/**
 * Keeps Node alive while any work is pending, even work that waits on nothing that Node knows of. It holds a message
 * port and not a timer, which a test's fake timers would take over.
 */
import { isWorkerd, keepRequest } from "./workerd.ts"

interface Port {
  onmessage: (() => void) | null
  postMessage(message: unknown): void
  ref(): void
  unref(): void
}

interface Platform {
  readonly process?: {
    getBuiltinModule?(name: string): { readonly MessageChannel?: new () => Record<"port1" | "port2", Port> } | undefined
  }
}

let holders = 0
let channel: Record<"port1" | "port2", Port> | null | undefined
/** Touching the port costs more than a task, so it is let go only if nothing is pending a turn later. */
let state: "free" | "held" | "checking" = "free"

const check = (): void => {
  state = holders === 0 ? "free" : "held"
  if (holders === 0) channel!.port1.unref()
}

const open = (): Record<"port1" | "port2", Port> | null => {
  // A port there may not outlive its request.
  if (isWorkerd) return null
  const Channel = (globalThis as Platform).process?.getBuiltinModule?.("node:worker_threads")?.MessageChannel
  const made = Channel && new Channel()
  if (made?.port1.ref === undefined) return null
  made.port1.onmessage = check
  return made
}

const isHeld = (): boolean => holders > 0

/** The caller has begun to wait for work that is held. In workerd, each request is kept alive by itself. */
export const join = (): void => {
  if (isWorkerd) keepRequest(isHeld)
}

const ref = (): void => {
  channel ??= open()
  if (channel === null) return
  state = "held"
  channel.port1.ref()
}

const checkLater = (): void => {
  state = "checking"
  channel!.port2.postMessage(0)
}

/** Each call needs one `release`. */
export const hold = (): void => {
  join()
  holders++
  if (state === "free" && channel !== null) ref()
}

export const release = (): void => {
  if (--holders === 0 && state === "held") checkLater()
}
