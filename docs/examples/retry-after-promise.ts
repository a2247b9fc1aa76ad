import { retry, retryAfter } from "@millrace/promise"

const answers = [new Response(null, { status: 429, headers: { "retry-after-ms": "30" } }), new Response("hello")]
const request = async () => answers.shift()!

const text = await retry(
  async () => {
    const response = await request()
    if (!response.ok) throw new Error(`status ${response.status}`, { cause: response })
    return response.text()
  },
  { delay: retryAfter, timeout: 60_000, onRetry: ({ delay }) => console.log(`pausing ${delay} ms`) },
)
console.log(text)
// Output:
// pausing 30 ms
// hello
