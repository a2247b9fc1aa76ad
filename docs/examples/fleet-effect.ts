import { startRabbit } from "./support/rabbit.ts"
// #region server
import { AmqpBroker } from "@millrace/amqp"
import { Message, Router, SlotServer } from "@millrace/core"
import { Console, Effect, Schema, Stream } from "effect"

const resized = new Set<string>()
let diskFull = true
const handler = Router.json(Schema.String, (file) => ({
  id: file,
  run: diskFull ? Effect.fail(new Error(`no room for ${file}`)) : Effect.sync(() => resized.add(file)),
}))

const serve = Effect.fn(function* (url: string) {
  const broker = yield* AmqpBroker.make({ url, name: "thumbnails" }) // in place of MemoryBroker.make
  yield* SlotServer.make({
    broker,
    slots: 4,
    handler,
    onEvent: (event) => event.type === "error" && console.log(String(event.error)),
  })

  yield* broker.publishRequest(Message.json("cat.png")) // from any process
  return broker
})
// #endregion

// #region replay
const replay = Effect.fn(function* (broker: AmqpBroker.AmqpBroker) {
  yield* Stream.runForEach(broker.streamDeadLetters, ({ body, headers }) =>
    Console.log(new TextDecoder().decode(body), headers["x-first-death-reason"]),
  )
  diskFull = false
  yield* broker.replayDeadLetters({
    where: ({ headers }) => String(headers["x-millrace-error-message"]).startsWith("no room"),
  })
})
// #endregion

const program = Effect.gen(function* () {
  const rabbit = yield* Effect.acquireDisposable(Effect.promise(() => startRabbit()))
  const broker = yield* serve(rabbit.url)
  yield* Effect.repeat(Effect.delay(broker.deadLetters, "20 millis"), { until: (letters) => letters.length > 0 })
  yield* replay(broker)
  yield* Effect.repeat(Effect.sleep("20 millis"), { until: () => resized.size > 0 })
  yield* Console.log("resized", ...resized)
})

await Effect.runPromise(Effect.scoped(program))
