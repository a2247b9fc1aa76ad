// Work that several callers share.
import { describe } from "@effect/vitest"
import { Effect, Exit, Fiber } from "effect"
import { batchers, caches } from "./sharing.ts"
import { after, type Any, law } from "./world.ts"

const begin = (effect: Any) => Effect.forkChild(effect, { startImmediately: true })
const together = (...effects: Array<Any>) => Effect.all(effects, { concurrency: "unbounded" })

describe("shared work, beside Cache", () => {
  law(
    "callers share one lookup, and are answered in order",
    caches,
    (make, { log, watch }) =>
      Effect.flatMap(
        make((key) => Effect.andThen(log("lookup"), after(10, key))),
        (get) => together(watch("a", get(1)), watch("b", get(1))),
      ),
    ["lookup", "a: ok 1", "b: ok 1"],
  )
  law(
    "the first caller's interruption leaves the lookup to the second",
    caches,
    (make, { interruptAt, result, watch }) =>
      Effect.flatMap(
        make(() => watch("lookup", after(50, 1))),
        (get) => together(interruptAt(10, get(1)), result(get(1))),
      ),
    ["caller: interrupt", "lookup: ok 1", "ok 1"],
  )
  law(
    "a masked caller keeps the lookup alive",
    caches,
    (make, { interruptAt, watch }) =>
      Effect.flatMap(
        make(() => watch("lookup", after(50, 1))),
        (get) => together(interruptAt(10, get(1)), interruptAt(20, Effect.uninterruptible(get(1)))),
      ),
    ["caller: interrupt", "lookup: ok 1", "caller: interrupt"],
  )
  law(
    "a caller does not join a lookup that is stopping",
    caches,
    (make, { interruptAt, result }) => {
      let lookups = 0
      const lookup = () => (++lookups === 1 ? Effect.ensuring(Effect.never, Effect.sleep(50)) : after(100, lookups))
      return Effect.flatMap(make(lookup), (get) => together(interruptAt(10, get(1)), Effect.delay(result(get(1)), 20)))
    },
    ["caller: interrupt", "ok 2"],
  )
  law(
    "a defect reaches every caller, and is not kept",
    caches,
    (make, { result }) => {
      let lookups = 0
      const lookup = () => (++lookups === 1 ? Effect.delay(Effect.die("bug"), 10) : Effect.succeed(lookups))
      return Effect.flatMap(make(lookup), (get) =>
        Effect.andThen(together(result(get(1)), result(get(1))), result(get(1))),
      )
    },
    ["die bug", "die bug", "ok 2"],
  )
  law(
    "a lookup that throws is a defect",
    caches,
    (make, { result }) =>
      Effect.flatMap(
        make(() => {
          throw "thrown"
        }),
        (get) => result(get(1)),
      ),
    ["die thrown"],
  )
  law(
    "equal keys are one key",
    caches,
    (make, { log }) =>
      Effect.flatMap(
        make(() => Effect.delay(log("lookup"), 10)),
        (get) => together(get({ id: [1] }), get({ id: [1] })),
      ),
    ["lookup"],
  )
  law(
    "a lookup can ask for another key",
    caches,
    (make, { result }) =>
      Effect.gen(function* () {
        const get: (key: number) => Any = yield* make((n) =>
          n === 0 ? after(10, 0) : Effect.map(get(n - 1), (sum) => sum + n),
        )
        yield* result(get(4))
      }),
    ["ok 10"],
  )
})

describe("batches, beside RequestResolver", () => {
  const echo = (log: (line: string) => Any) => (keys: Array<number>) =>
    Effect.andThen(log(`batch ${keys.join()}`), after(10, keys))

  law(
    "concurrent loads are one batch",
    batchers,
    (make, { log, result }) => Effect.flatMap(make(echo(log)), (load) => result(together(load(1), load(2), load(3)))),
    ["batch 1,2,3", "ok [1,2,3]"],
  )
  law(
    "loads in a row are a batch each",
    batchers,
    (make, { log }) => Effect.flatMap(make(echo(log)), (load) => Effect.all([load(1), load(2)])),
    ["batch 1", "batch 2"],
  )
  law(
    "the loads that follow a batch are one batch",
    batchers,
    (make, { log }) =>
      Effect.flatMap(make(echo(log)), (load) =>
        together(...[1, 2, 3].map((n) => Effect.andThen(load(n), load(n + 10)))),
      ),
    ["batch 1,2,3", "batch 11,12,13"],
  )
  law(
    "forked loads are one batch",
    batchers,
    (make, { log }) =>
      Effect.flatMap(make(echo(log)), (load) =>
        Effect.flatMap(
          Effect.forEach([1, 2, 3], (n) => Effect.forkChild(load(n))),
          Fiber.joinAll,
        ),
      ),
    ["batch 1,2,3"],
  )
  law(
    "a load that is interrupted before its batch is left out",
    batchers,
    (make, { log }) =>
      Effect.flatMap(make(echo(log)), (load) =>
        Effect.andThen(Effect.flatMap(begin(load(1)), Fiber.interrupt), load(2)),
      ),
    ["batch 2"],
  )
  law(
    "the first caller's interruption leaves the batch to the others",
    batchers,
    (make, { interruptAt, log, result }) =>
      Effect.flatMap(make(echo(log)), (load) => together(interruptAt(5, load(1)), result(load(2)))),
    ["batch 1,2", "caller: interrupt", "ok 2"],
  )
  law(
    "one key's failure is its caller's alone",
    batchers,
    (make, { result }) =>
      Effect.flatMap(
        make(() => Effect.succeed([Exit.fail("no"), Exit.die("bug"), 3])),
        (load) => together(...[1, 2, 3].map((n) => result(load(n)))),
      ),
    ["fail no", "die bug", "ok 3"],
  )
  law(
    "a batch's whole cause reaches every caller",
    batchers,
    (make, { result }) =>
      Effect.flatMap(
        make(() => Effect.ensuring(Effect.fail("no"), Effect.die("cleanup"))),
        (load) => together(result(load(1)), result(load(2))),
      ),
    ["die cleanup, die no", "die cleanup, die no"],
  )
  law(
    "a batch that interrupts itself interrupts its callers",
    batchers,
    (make, { result }) =>
      Effect.flatMap(
        make(() => Effect.interrupt),
        (load) => result(load(1)),
      ),
    ["interrupt"],
  )
  law(
    "a batch function can load",
    batchers,
    (make, { result }) =>
      Effect.gen(function* () {
        const load: (key: number) => Any = yield* make((keys) =>
          Effect.forEach(keys, (n) => (n === 0 ? Effect.succeed("root") : load(n - 1))),
        )
        yield* result(load(2))
      }),
    ['ok "root"'],
  )
})
