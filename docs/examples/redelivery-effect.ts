import { MemoryBroker, Message, RetryLater, Router, SlotServer } from "@millrace/core"
import { Console, Effect, Schema, Stream } from "effect"

let busy = true
const handler = Router.json(Schema.String, (address, { attempt }) => ({
  id: address,
  run: Effect.gen(function* () {
    yield* Console.log(`attempt ${attempt}`)
    if (!busy) return yield* Effect.fail(new Error(`${address} has no mailbox`))
    busy = false
    return yield* new RetryLater({ delay: "10 millis" }) // uses no attempt
  }),
}))

const program = Effect.gen(function* () {
  const broker = yield* MemoryBroker.make
  yield* SlotServer.make({ broker, slots: 1, redelivery: { attempts: 2, delay: "20 millis" }, handler, onEvent() {} })

  yield* broker.publishRequest(Message.json("ada"))
  yield* Effect.repeat(Effect.delay(broker.deadLetters, "10 millis"), { until: (letters) => letters.length > 0 })
  yield* Stream.runForEach(broker.streamDeadLetters, ({ headers }) => Console.log(headers["x-millrace-error-message"]))
})

await Effect.runPromise(Effect.scoped(program))

// Output:
// attempt 1
// attempt 1
// attempt 2
// ada has no mailbox
