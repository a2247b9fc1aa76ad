/** What the store needs of a client. */
import { createHash } from "node:crypto"
import { script } from "./script.ts"
import type { Request } from "./wire.ts"

export interface Listener {
  message(text: string): void
  /** The subscription stands, anew perhaps. Messages before now may have been missed. */
  ready(): void
  /** The subscription is over, and the client will not restore it. */
  ended(): void
}

export interface Transport {
  evaluate(command: "EVAL" | "EVALSHA", script: string, keys: ReadonlyArray<string>, body: string): Promise<unknown>
  /** Gives the function that ends the subscription. A channel has one at a time, and `listener` is called later. */
  subscribe(channel: string, listener: Listener): () => void
}

let digest: string | undefined

/** Runs the script. `EVAL` also loads it, on whichever node has the keys, so a flush in between cannot fail it. */
export const runScript = async (transport: Transport, { body, keys }: Request): Promise<unknown> => {
  digest ??= createHash("sha1").update(script).digest("hex")
  try {
    return await transport.evaluate("EVALSHA", digest, keys, body)
  } catch (error) {
    if (!String(error).includes("NOSCRIPT")) throw error
    return transport.evaluate("EVAL", script, keys, body)
  }
}

/** Lets any number of listeners share the subscription to a channel. */
export const shareSubscriptions = (transport: Transport): Transport => {
  const channels = new Map<string, { readonly listeners: Set<Listener>; readonly end: () => void }>()
  const open = (channel: string) => {
    const listeners = new Set<Listener>()
    const end = transport.subscribe(channel, {
      message: (text) => listeners.forEach((listener) => listener.message(text)),
      ready: () => listeners.forEach((listener) => listener.ready()),
      ended: () => listeners.forEach((listener) => listener.ended()),
    })
    return channels.set(channel, { listeners, end }).get(channel)!
  }
  return {
    evaluate: (...args) => transport.evaluate(...args),
    subscribe(channel, listener) {
      const known = channels.get(channel)
      const { end, listeners } = known ?? open(channel)
      listeners.add(listener)
      if (known) queueMicrotask(() => listeners.has(listener) && listener.ready())
      return () => {
        if (!listeners.delete(listener) || listeners.size > 0) return
        channels.delete(channel)
        end()
      }
    },
  }
}
