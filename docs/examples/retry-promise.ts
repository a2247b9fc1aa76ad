import { backoff, createRetryBudget, retry } from "@millrace/promise"

const budget = createRetryBudget({ ratio: 0.1 })

const answer = await retry(
  async ({ attempt }) => {
    if (attempt < 3) throw new Error("busy")
    return `answered at attempt ${attempt}`
  },
  {
    attempts: 5,
    delay: backoff.linear(10),
    retryIf: (error) => error instanceof Error && error.message === "busy",
    onRetry: ({ attempt, delay }) => console.log(`attempt ${attempt} failed; pausing ${delay} ms`),
    budget,
  },
)
console.log(answer)
// Output:
// attempt 1 failed; pausing 10 ms
// attempt 2 failed; pausing 20 ms
// answered at attempt 3
