import { redisStore } from "@millrace/redis/promise"
import { createThreadPool } from "@millrace/threads/promise"
import { Redis } from "ioredis"
import { assert, describe, expect, it, onTestFinished } from "vitest"
import { execFile } from "node:child_process"
import { promisify } from "node:util"
import { examplesFolder } from "../../examples.ts"
import { type Call, callOf, limits, tokensOf } from "../../examples/support/quota/limits.ts"
import { Account } from "../../examples/support/quota/server.ts"
import { redisMissing, startRedis } from "../../examples/support/redis.ts"
import type * as words from "../../examples/support/words.ts"

describe("the demo's API", () => {
  /** How many of the calls it accepts at one moment. */
  const accepts = (account: Account, now: number, calls: ReadonlyArray<Call>): number =>
    calls.filter((call) => account.admit(call, now) === undefined).length
  const many = (call: (id: number) => Call): Array<Call> => Array.from({ length: 1000 }, (_, id) => call(id))
  const costly = many((id) => ({ id: 0, tenant: `tenant ${id}`, prompt: 900 }))

  it("limits requests, tokens and each tenant", () => {
    const cheap = many((id) => ({ id: 0, tenant: `tenant ${id}`, prompt: 1 }))
    const ofOneTenant = many((id) => ({ ...callOf(id), tenant: "free" }))
    assert.deepStrictEqual(
      [cheap, costly, ofOneTenant].map((calls) => accepts(new Account(1000), 0, calls)),
      [limits.requests, limits.tokens / tokensOf(costly[0]!), 50],
    )
  })

  it("slides its window, and says when there is room", () => {
    const account = new Account(1000)
    accepts(account, 0, costly.slice(0, 30))
    accepts(account, 600, costly)
    assert.strictEqual(account.admit(costly[0]!, 999), 1)
    assert.strictEqual(accepts(account, 1000, costly), 30)
  })

  it("gives half the allowance for a client that bursts in every other window", () => {
    const account = new Account(1000)
    for (const now of [0, 2000, 4000]) accepts(account, now, costly)
    assert.strictEqual(account.share, 0.5)
  })
})

it("thread pools share quotas and charges on Redis", async ({ skip }) => {
  skip(redisMissing !== undefined, redisMissing)
  await using redis = await startRedis()
  const client = new Redis(redis.url)
  onTestFinished(() => client.disconnect())
  await using store = redisStore(client)
  const module = new URL("../../examples/support/words.ts", import.meta.url)
  const quotas = [{ unit: "words", limit: 100, per: 3_600_000 }]
  for (const used of [3, 6]) {
    await using pool = createThreadPool<typeof words>({ module, name: "words", store, quotas })
    await pool.run("countWords", ["only three words"], { cost: { words: 90 } })
    assert.deepStrictEqual(pool.stats().quotas, [{ limit: 100, used }])
  }
})

describe("demo:quota", () => {
  const demo = (...args: Array<string>) =>
    promisify(execFile)(process.execPath, ["--conditions=millrace-source", `${examplesFolder}quota.ts`, ...args], {
      timeout: 55_000,
    })
  // More calls than one window allows. The margin is wide, so that a busy machine causes no 429.
  const quick = ["--calls", "440", "--window", "500", "--margin", "1500"]

  it("gets every client's calls through, and ours without a 429", async () => {
    const { stderr, stdout } = await demo(...quick)
    assert.strictEqual(stderr, "")
    assert.match(stdout, /^calls so far: \d+/m)
    assert.match(stdout, /^millrace +440 +0 +[\d.]+% /m)
    assert.lengthOf(stdout.match(/^(p-queue|Bottleneck), \D+ 440 +\d+ +[\d.]+% /gm)!, 4)
  })

  it("shares the quotas between processes", async ({ skip }) => {
    skip(redisMissing !== undefined, redisMissing)
    const { stderr, stdout } = await demo(...quick, "--processes", "3")
    assert.strictEqual(stderr, "")
    assert.match(stdout, /^millrace +440 +0 +[\d.]+% /m)
  })

  it("refuses an option that is not a number", () =>
    expect(demo("--calls", "many")).rejects.toMatchObject({ code: 2, stderr: expect.stringContaining("--calls must") }))
})
