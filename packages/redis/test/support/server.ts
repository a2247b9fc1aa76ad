import { afterAll, beforeAll, describe, it } from "@effect/vitest"
import { setTimeout as sleep } from "node:timers/promises"
import { freePorts } from "../../../../docs/examples/support/rabbit.ts"
import { redisMissing, type RedisServer, startRedis } from "../../../../docs/examples/support/redis.ts"

export { type RedisServer, startRedis }

/** Tests that need Redis. Without it they are skipped with a note on how to get it, and in CI they fail. */
export const describeIfInstalled = (title: string, tests: () => void): void => {
  if (redisMissing === undefined) return void describe(title, tests)
  it(title, ({ skip }) => {
    if (process.env.CI) throw new Error(redisMissing)
    process.stderr.write(`Skipped "${title}". ${redisMissing}\n`)
    skip(redisMissing)
  })
}

/** Tests that share a private server. `server` is filled in before the first of them runs. */
export const describeOnRedis = (title: string, tests: (server: RedisServer) => void): void =>
  describeIfInstalled(title, () => {
    const server = {} as RedisServer
    beforeAll(async () => void Object.assign(server, await startRedis()))
    afterAll(() => server.stop?.())
    tests(server)
  })

/** Tests that share a cluster of three masters. `nodes` is filled in before the first of them runs. */
export const describeOnCluster = (title: string, tests: (nodes: ReadonlyArray<RedisServer>) => void): void =>
  describeIfInstalled(title, () => {
    const nodes: Array<RedisServer> = []
    beforeAll(async () => {
      let first: ReadonlyArray<number> | undefined
      for (const slots of ["0 5460", "5461 10922", "10923 16383"]) {
        const [bus] = (await freePorts(1)) as [number]
        const node = await startRedis("--cluster-enabled", "yes", "--cluster-port", String(bus))
        nodes.push(node)
        await node.command("CLUSTER", "ADDSLOTSRANGE", ...slots.split(" "))
        if (first) await node.command("CLUSTER", "MEET", "127.0.0.1", ...first)
        first ??= [node.port, bus]
      }
      for (const node of nodes) {
        while (!(await node.command("CLUSTER", "INFO")).includes("cluster_state:ok")) await sleep(100)
      }
    })
    afterAll(() => Promise.all(nodes.map((node) => node.stop())))
    tests(nodes)
  })
