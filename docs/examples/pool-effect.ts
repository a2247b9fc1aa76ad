import { type Cancelled, type Closed, Sizer, TaskPool } from "@millrace/core"
import { Console, Effect } from "effect"

const program = Effect.gen(function* () {
  // #region basics
  const pool = yield* TaskPool.make({ size: 2, queue: 10 })

  // `run` waits for the result.
  console.log(yield* TaskPool.run(pool, Effect.delay(Effect.succeed("done"), 5), { timeout: "10 seconds" }))

  // `submit` waits only for room in the queue, so this loop never runs far ahead.
  for (let i = 0; i < 100; i++) yield* TaskPool.submit(pool, Effect.sleep(1))
  yield* TaskPool.idle(pool)
  console.log((yield* TaskPool.stats(pool)).succeeded)
  // #endregion

  // #region workers
  let opened = 0
  const connect = Effect.acquireRelease(
    Effect.sync(() => ({ name: `connection ${++opened}` })),
    ({ name }) => Console.log(`closed ${name}`),
  )
  const database = yield* TaskPool.make({ size: Sizer.io(), worker: { create: connect, idleTimeout: "30 seconds" } })
  for (const query of ["first", "second"])
    yield* TaskPool.run(database, ({ name }) => Console.log(`${query} on ${name}`))
  // #endregion

  // #region nesting
  const single = yield* TaskPool.make(1)
  const fibonacci = (n: number): Effect.Effect<number, Closed | Cancelled> =>
    TaskPool.run(single, () =>
      n < 2 ? Effect.succeed(n) : Effect.zipWith(fibonacci(n - 1), fibonacci(n - 2), (a, b) => a + b),
    )
  console.log(yield* fibonacci(10))
  // #endregion
})

await Effect.runPromise(Effect.scoped(program))
// Output:
// done
// 101
// first on connection 1
// second on connection 1
// 55
// closed connection 1
