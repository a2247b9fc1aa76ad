import assert from "node:assert/strict"
import { Agent, get } from "node:http"
import { json, text } from "node:stream/consumers"
import { setTimeout as sleep } from "node:timers/promises"
import { sum } from "../callers.ts"
import type { Contender, Row } from "../row.ts"
import { capacity, now, startSlowService, type Work } from "../support/slowService.ts"

const callsPerSecond = 400
const [attempts, pause, attemptTimeout, hedgeDelay, deadline] = [3, 10, 200, 50, 500]

type Ask = (signal?: AbortSignal) => Promise<number>

/** A client of the service that knows when its last request has ended. */
const connect = (url: string) => {
  const agent = new Agent({ keepAlive: true })
  let [open, lastEnd] = [0, 0]
  const send = (path: string, signal?: AbortSignal) =>
    new Promise<import("node:http").IncomingMessage>((resolve, reject) => {
      get(`${url}/${path}`, { agent, signal }, resolve).on("error", reject)
    })
  return {
    async ask(call: number, signal?: AbortSignal): Promise<number> {
      open++
      try {
        const response = await send(String(call), signal)
        const body = await text(response)
        if (response.statusCode !== 200) throw new Error(`HTTP ${response.statusCode}`)
        return Number(body)
      } finally {
        open--
        lastEnd = now()
      }
    },
    /** Waits for the requests that nobody waits for any more, and for their retries. */
    async work(): Promise<Array<Work>> {
      while (open > 0 || now() - lastEnd < 5 * pause) await sleep(pause)
      return (await json(await send("work"))) as Array<Work>
    },
    close: () => agent.destroy(),
  }
}

/** Calls arrive at a fixed rate, whether or not the earlier ones have been answered. */
const calling = (
  name: string,
  role: Contender["role"],
  open: () => Promise<(ask: Ask) => Promise<number>>,
): Contender => ({
  name,
  role,
  async prepare(size) {
    const [guarded, client] = [await open(), connect(process.env.BENCH_SERVICE_URL!)]
    const calls: Array<{ answer: number | undefined; took: number; goneAt: number }> = []
    const makeCall = async (call: number, due: number): Promise<void> => {
      const answer = await guarded((signal) => client.ask(call, signal)).catch(() => undefined)
      calls[call] = { answer, took: answer === undefined ? deadline : Math.min(deadline, now() - due), goneAt: now() }
    }
    let work: Array<Work> = []
    return {
      async run() {
        const [start, made] = [now(), [] as Array<Promise<void>>]
        for (let call = 0; call < size; call++) {
          const due = start + (call * 1000) / callsPerSecond
          if (due > now()) await sleep(due - now())
          made.push(makeCall(call, due))
        }
        await Promise.all(made)
        work = await client.work()
        return calls.map(({ took }) => took).toSorted((a, b) => a - b)[Math.ceil(size * 0.99) - 1]
      },
      check() {
        assert(calls.some(({ answer }) => answer !== undefined))
        assert(calls.every(({ answer }, call) => answer === undefined || answer === call * 2))
      },
      details() {
        const all = sum(work.map(({ from, to }) => to - from))
        const late = sum(work.map(({ call, from, to }) => Math.max(0, to - Math.max(from, calls[call]!.goneAt))))
        return {
          "Answers in time, a second": (callsPerSecond * calls.filter(({ took }) => took < deadline).length) / size,
          "Service's work, ms a call": all / size,
          "Of that, % for callers who had gone": (100 * late) / all,
        }
      },
      close: client.close,
    }
  },
})

const openGlue = async () => {
  const [limit, retry, timeout] = await Promise.all([import("p-limit"), import("p-retry"), import("p-timeout")])
  const options = { retries: attempts - 1, minTimeout: pause, factor: 1 }
  return { limited: limit.default(capacity), retry: retry.default, timeout: timeout.default, options }
}

export const rows: ReadonlyArray<Row> = [
  {
    id: "service",
    title: "1,200 calls to a service with a slow tail, p99",
    section: "service",
    size: 1200,
    warmUp: 100,
    async setUp() {
      const { stop, url } = await startSlowService()
      return { env: { BENCH_SERVICE_URL: url }, tearDown: stop }
    },
    contenders: [
      calling("millrace: pool, retry and hedge", "ours", async () => {
        const { createPool, hedge, retry } = await import("@millrace/promise")
        const options = { pool: createPool(capacity), attempts, attemptTimeout, delay: pause }
        return (ask) =>
          hedge(({ signal }) => retry(({ signal }) => ask(signal), { ...options, signal }), {
            delay: hedgeDelay,
            timeout: deadline,
          })
      }),
      calling("p-limit, p-retry and p-timeout", "peer", async () => {
        const { limited, options, retry, timeout } = await openGlue()
        const attempt = (ask: Ask) => limited(() => timeout(ask(), { milliseconds: attemptTimeout }))
        return (ask) =>
          timeout(
            retry(() => attempt(ask), options),
            { milliseconds: deadline },
          )
      }),
      calling("the same, with signals wired by hand", "peer", async () => {
        const { limited, options, retry, timeout } = await openGlue()
        const attempt = (ask: Ask, caller: AbortSignal) =>
          limited(() => {
            caller.throwIfAborted()
            return ask(AbortSignal.any([caller, AbortSignal.timeout(attemptTimeout)]))
          })
        return (ask) => {
          const caller = new AbortController()
          const answer = retry(() => attempt(ask, caller.signal), { ...options, signal: caller.signal })
          return timeout(answer, { milliseconds: deadline }).finally(() => caller.abort())
        }
      }),
    ],
  },
]
