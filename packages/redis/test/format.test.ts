/** Version 1 of the key layout. Running processes read what others wrote, so a change here needs a new version. */
import { assert, it } from "@effect/vitest"
import type { Claim, Link, Member, Need } from "@millrace/core/private"
import { vi } from "vitest"
import { describeOnRedis } from "./support/server.ts"
import { clients } from "./support/stores.ts"

const need = (fields: Partial<Need>): Need => ({
  unit: undefined,
  per: undefined,
  key: undefined,
  amount: 1,
  limit: 1,
  step: 0,
  ...fields,
})

describeOnRedis("the key layout", (server) => {
  it.each(Object.entries(clients))("is written through %s", async (prefix, connect) => {
    await server.command("FLUSHALL")
    const store = await connect(server.port, { prefix: "p" })
    const queue: Array<Claim> = [1, 2].map(() => ({
      key: "a:b",
      nested: false,
      needs: [need({ key: "a:b" }), need({ unit: "tokens", per: 60_000, limit: 9 })],
    }))
    const started: Array<Claim> = []
    let blocked = false
    const member: Member = {
      name: `{${prefix.length > 0}}`,
      now: () => 0,
      after: () => ({ cancel() {} }),
      next: () => (blocked ? [] : queue.slice()),
      answer: (verdicts) =>
        verdicts.forEach((verdict) => {
          if (verdict.type === "granted") link.start(started[started.push(queue.shift()!) - 1]!)
          blocked ||= verdict.type === "waits"
        }),
      wake: () => void (blocked = false),
      revoke() {},
      down() {},
      up() {},
    }
    const link = (store["~millrace/QuotaStore"] as (member: Member) => Link)(member)
    link.ask()
    await vi.waitFor(() => assert.isTrue(blocked))
    const keys = (await server.command("KEYS", "*")).replace(/member:\w+/, "member:ID").split("\n")
    assert.deepStrictEqual(
      keys.toSorted(),
      [
        "member:ID",
        "members",
        "pool",
        "quota:tasks:held:s=a%3Ab",
        "quota:u=tokens:60000:all",
        "quota:u=tokens:60000:all:costs",
        "quota:u=tokens:60000:all:starts",
      ].map((key) => `p:v1:{%7Btrue%7D}:${key}`),
    )
    assert.lengthOf(started, 1)
    link.release(started[0]!)
    await vi.waitFor(() => assert.lengthOf(started, 2))
  })
})
