import { url } from "./support/chatApi.ts"
// #region main
import { createPool, map, retry, retryAfter } from "@millrace/promise"

const api = createPool({
  size: 32,
  quotas: [
    { limit: 500, per: 60_000 }, // requests in any minute
    { limit: 90_000, per: 60_000, unit: "tokens" },
  ],
  coolDown: { after: retryAfter }, // a 429 stops every caller, for as long as it says
})

const chat = (prompt: string, signal: AbortSignal) =>
  retry(
    async ({ charge, signal }) => {
      const response = await fetch(url, { method: "POST", body: prompt, signal })
      if (!response.ok) throw Object.assign(new Error(`HTTP ${response.status}`), { response })
      const { answer, tokens } = (await response.json()) as { answer: string; tokens: number }
      charge({ tokens }) // the real cost, in place of the estimate
      return answer
    },
    { pool: api, each: { cost: { tokens: 1000 } }, attemptTimeout: 10_000, signal },
  )

const answers = await map(["one", "two", "three"], (prompt, { signal }) => chat(prompt, signal), { timeout: 30_000 })
// #endregion
console.log(answers)

// Output:
// [ 'ONE', 'TWO', 'THREE' ]
