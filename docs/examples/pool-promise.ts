import { createPool, type Pool, sizer } from "@millrace/promise"
import { setTimeout as sleep } from "node:timers/promises"

// #region basics
await using pool = createPool({ size: 2, queue: 10 })

// `run` waits for the result.
console.log(await pool.run(({ signal }) => sleep(5, "done", { signal }), { timeout: 10_000 }))

// `submit` waits only for room in the queue, so this loop never runs far ahead.
for (let i = 0; i < 100; i++) await pool.submit(() => sleep(1))
await pool.idle()
console.log(pool.stats().succeeded)
// #endregion

// #region workers
let opened = 0
await using database = createPool({
  size: sizer.io(),
  worker: {
    create: async () => ({ name: `connection ${++opened}` }),
    dispose: ({ name }) => console.log(`closed ${name}`),
    idleTimeout: 30_000,
  },
})
for (const query of ["first", "second"]) await database.run(({ worker }) => console.log(`${query} on ${worker.name}`))
// #endregion

// #region nesting
// Each call passes on `context.pool`. With the outer `pool` it would wait for ever.
const fibonacci = (pool: Pool, n: number): Promise<number> =>
  pool.run(async ({ pool }) => (n < 2 ? n : (await fibonacci(pool, n - 1)) + (await fibonacci(pool, n - 2))))
console.log(await fibonacci(createPool(1), 10))
// #endregion
// Output:
// done
// 101
// first on connection 1
// second on connection 1
// 55
// closed connection 1
