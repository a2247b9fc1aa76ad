import { assert, it } from "@effect/vitest"
import { jsonMessage, PublishFailed } from "@millrace/promise"
import { onTestFinished } from "vitest"
import { bare, countIn, drain, open, publishAll, range, until, valueOf } from "./support/clients.ts"
import { journal, startServer } from "./support/fleet.ts"
import { describeOnRabbit } from "./support/node.ts"
import { startProxy } from "./support/proxy.ts"

describeOnRabbit("a fleet of server processes", (rabbit) => {
  it("dead-letters a request that kills its server every time, after maxDeliveries", async () => {
    const { done, file } = journal()
    const broker = await open({ url: rabbit.url, maxDeliveries: 3 })
    const setup = { url: rabbit.url, name: broker.name, maxDeliveries: 3, file, slots: 1, poison: 13 }
    await publishAll(broker, [13])
    for (const _ of range(3)) assert.strictEqual(await startServer(setup).exited, "SIGKILL")

    const letter = await until(async () => (await broker.deadLetters())[0])
    assert.deepStrictEqual([valueOf(letter), letter.headers["x-first-death-reason"]], [13, "delivery_limit"])
    startServer(setup)
    await publishAll(broker, [14])
    assert.strictEqual(await until(() => done()[0]), 14)
  }, 180_000)

  it("dead-letters only the killer among 200 good requests, on servers that are restarted", async () => {
    const { done, file } = journal()
    const broker = await open({ url: rabbit.url, maxDeliveries: 4 })
    const setup = { url: rabbit.url, name: broker.name, maxDeliveries: 4, file, slots: 8, poison: 100 }
    await publishAll(broker, range(201))
    let deaths = 0
    let over = false
    onTestFinished(() => void (over = true))
    const supervise = async (): Promise<void> => {
      while (!over && (await startServer(setup).exited) === "SIGKILL") deaths++
    }
    void Promise.all([supervise(), supervise()])

    const dead = async () => (await broker.deadLetters()).map(valueOf)
    await until(async () => new Set([...done(), ...(await dead())]).size === 201)
    await until(() => deaths >= 4)
    over = true
    assert.deepStrictEqual([await dead(), deaths], [[100], 4])
  }, 180_000)

  it("loses no request that is in its delay when the servers are killed and the broker restarts", async () => {
    const { done, file } = journal()
    const broker = await open({ url: rabbit.url })
    const setup = { url: rabbit.url, name: broker.name, file, slots: 8, flaky: { every: 1, delay: 10_000 } }
    const killed = startServer(setup)
    await killed.says("ready")
    await publishAll(broker, range(100))
    await until(async () => (await countIn(rabbit.url, `${broker.name}.delay.10000`)) === 100)
    killed.kill("SIGKILL")
    await rabbit.restart()
    assert.isEmpty(done())

    startServer(setup)
    await until(() => new Set(done()).size === 100)
    assert.isEmpty(await broker.deadLetters())
  }, 180_000)

  it("loses none of 2,000 requests, a tenth of them delayed, to SIGKILL, SIGTERM, cut connections and a restart of the broker", async () => {
    const { done, file } = journal()
    const proxy = await startProxy(rabbit.port)
    const broker = await open({ url: proxy.url })
    const flaky = { every: 10, delay: 500 }
    const start = () => startServer({ url: proxy.url, name: broker.name, file, slots: 8, failEvery: 250, flaky })
    const [killed, terminated, survivor] = [start(), start(), start()]
    await Promise.all([killed, terminated, survivor].map(({ says }) => says("ready")))

    let unconfirmed = 0
    const publishUntilConfirmed = (n: number): Promise<void> =>
      broker.publishRequest(jsonMessage(n)).catch((error: unknown) => {
        assert.instanceOf(error, PublishFailed)
        unconfirmed++
        return publishUntilConfirmed(n)
      })

    // Each fault strikes while the victim's slots are full, the others are at work, and publishes await their confirm.
    const unsent = range(2000)
    const publishNext = (count: number) => Promise.all(unsent.splice(0, count).map(publishUntilConfirmed))
    const strike = async (victim: typeof survivor, fault: () => unknown): Promise<void> => {
      await victim.hold()
      await publishNext(300)
      await victim.says("holding")
      await Promise.all([publishNext(100), fault()])
    }
    const channel = await bare(rabbit.url)
    const cut = (servers: number) => async () => {
      const accepted = proxy.accepted()
      proxy.cut()
      await until(() => proxy.accepted() > accepted + 2 * servers)
      await until(async () => (await channel.checkQueue(`${broker.name}.requests`)).consumerCount === servers)
    }

    await strike(survivor, cut(3))
    await strike(killed, async () => {
      killed.kill("SIGKILL")
      assert.strictEqual(await killed.exited, "SIGKILL")
    })
    await strike(survivor, cut(2))
    await strike(terminated, async () => {
      terminated.kill("SIGTERM")
      assert.strictEqual(await terminated.exited, 0)
    })
    await strike(survivor, () => rabbit.restart())

    const bad = range(2000).filter((n) => n % 250 === 0)
    await until(() => new Set(done()).size === 2000 - bad.length)
    await until(async () => new Set((await broker.deadLetters()).map(valueOf)).size >= bad.length)
    const letters = await broker.deadLetters()
    assert.sameMembers([...new Set(letters.map(valueOf))], bad)
    for (const { headers } of letters) assert.strictEqual(headers["x-first-death-reason"], "rejected")
    assert.isAbove(unconfirmed, 0)

    survivor.kill("SIGTERM")
    assert.strictEqual(await survivor.exited, 0)
    const duplicates = done().length + letters.length - 2000
    const queued = (await drain(await bare(rabbit.url), `${broker.name}.requests`)).length
    process.stdout.write(
      `Fault test: 2000 requests, ${bad.length} dead letters, ${duplicates} duplicates run and ${queued} still queued; ` +
        `${unconfirmed} publishes were repeated for want of a confirm.\n`,
    )
  }, 300_000)
})
