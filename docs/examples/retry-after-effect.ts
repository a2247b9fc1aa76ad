import { Retry } from "@millrace/core"
import { Console, Effect } from "effect"
import { FetchHttpClient, HttpClient } from "effect/http"

const answers = [new Response(null, { status: 429, headers: { "retry-after-ms": "30" } }), new Response("hello")]

const program = Effect.gen(function* () {
  const client = HttpClient.filterStatusOk(yield* HttpClient.HttpClient)
  const response = yield* Retry.run(client.get("http://api.test/greeting"), {
    delay: Retry.after,
    timeout: "1 minute",
    onRetry: ({ delay }) => Console.log(`pausing ${delay} ms`),
  })
  return yield* response.text
}).pipe(
  Effect.provide(FetchHttpClient.layer),
  Effect.provideService(FetchHttpClient.Fetch, async () => answers.shift()!),
)

console.log(await Effect.runPromise(program))
// Output:
// pausing 30 ms
// hello
