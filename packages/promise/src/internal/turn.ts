interface Host {
  readonly setImmediate?: (step: () => void) => object | number | undefined
  readonly MessageChannel?: typeof MessageChannel
  readonly process?: { getBuiltinModule?(name: string): Host | undefined }
}

const host = globalThis as Host

/**
 * Calls `step` once, in the next turn of the event loop, and gives what calls that off. Where `setImmediate` is
 * missing, or is a test's fake that may never be run, a message does it.
 */
export const nextTurn = (step: () => void): (() => void) => {
  let due = true
  let channel: MessageChannel | undefined
  const cancel = (): void => {
    due = false
    channel?.port1.close()
  }
  const once = (): void => {
    if (!due) return
    cancel()
    step()
  }
  try {
    if (host.setImmediate?.(once)?.constructor.name === "Immediate") return cancel
    // jsdom hides Node's.
    const Channel = host.MessageChannel ?? host.process?.getBuiltinModule?.("node:worker_threads")?.MessageChannel
    if (Channel === undefined) setTimeout(once, 0)
    else {
      channel = new Channel()
      channel.port1.addEventListener("message", once)
      channel.port1.start()
      channel.port2.postMessage(0)
    }
  } catch {
    // Some hosts have no turns outside a request.
    void Promise.resolve().then(once)
  }
  return cancel
}
