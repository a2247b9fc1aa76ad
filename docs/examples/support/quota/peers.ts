// p-queue and Bottleneck, each in the two best ways that we found.
import Bottleneck from "bottleneck"
import { setTimeout as sleep } from "node:timers/promises"
import PQueue from "p-queue"
import { concurrency, type Limiter, TooManyRequests } from "./client.ts"
import { type Call, callOf, estimate, limits, longestAnswer, longestPrompt } from "./limits.ts"
import { tenantLimit, tenants, tokensOf } from "./limits.ts"

const forEachTenant = <A>(make: (limit: number) => A): Record<string, A> =>
  Object.fromEntries(tenants.map((tenant) => [tenant, make(tenantLimit(tenant))]))

/** Queues a call again when the time that its 429 names has passed. */
const retrying =
  (attempt: (call: Call) => Promise<unknown>) =>
  async (call: Call): Promise<unknown> => {
    for (;;) {
      try {
        return await attempt(call)
      } catch (error) {
        if (!(error instanceof TooManyRequests)) throw error
        await sleep(Number(error.headers["retry-after-ms"]))
      }
    }
  }

/** p-queue counts only starts, so the limit on tokens has to become one on calls of some assumed cost. */
const pQueue =
  (tokensPerCall: number): Limiter =>
  async ({ per, send }) => {
    const window = (intervalCap: number) => ({ intervalCap, interval: per, strict: true })
    const all = new PQueue({
      concurrency,
      ...window(Math.min(limits.requests, Math.floor(limits.tokens / tokensPerCall))),
    })
    // A tenant's call is counted before it waits in the shared queue, so few are let in there at once.
    const own = forEachTenant((limit) => new PQueue({ concurrency: Math.ceil(limit / 20), ...window(limit) }))
    return retrying((call) => own[call.tenant]!.add(() => all.add(() => send(call))))
  }

const sample = Array.from({ length: 2500 }, (_, id) => tokensOf(callOf(id)))

export const pQueueWorstCase: Limiter = pQueue(longestPrompt + longestAnswer)

export const pQueueMeanCost: Limiter = pQueue(sample.reduce((sum, tokens) => sum + tokens) / sample.length)

/** A call passes a limiter for each limit. Its weight is its estimate, and what it did not use is given back. */
const bottleneck =
  (windows: "built in" | "by hand"): Limiter =>
  async ({ per, send }) => {
    const limiter = (reservoir: number, more?: Bottleneck.ConstructorOptions): Bottleneck => {
      const refresh = { reservoirRefreshAmount: reservoir, reservoirRefreshInterval: per, heartbeatInterval: 5 }
      return new Bottleneck({ reservoir, ...(windows === "built in" && refresh), ...more })
    }
    const own = forEachTenant((limit) => limiter(limit, { maxConcurrent: Math.ceil(limit / 10) }))
    const [tokens, requests] = [limiter(limits.tokens), limiter(limits.requests, { maxConcurrent: concurrency })]

    const sendAndSettle = async (call: Call): Promise<void> => {
      const windowEnds = windows === "by hand" ? sleep(per) : undefined
      let used = 0
      try {
        used = await send(call)
      } finally {
        void tokens.incrementReservoir(estimate(call) - used)
        void windowEnds?.then(() => {
          void tokens.incrementReservoir(used)
          void requests.incrementReservoir(1)
          void own[call.tenant]!.incrementReservoir(1)
        })
      }
    }
    return retrying((call) =>
      own[call.tenant]!.schedule(() =>
        tokens.schedule({ weight: estimate(call) }, () => requests.schedule(sendAndSettle, call)),
      ),
    )
  }

export const bottleneckRefreshed: Limiter = bottleneck("built in")

export const bottleneckByHand: Limiter = bottleneck("by hand")
