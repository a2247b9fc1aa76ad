// What RabbitMQ 4 does and 3.10 does not, played by a scripted peer.
import { assert, describe, it } from "@effect/vitest"
import { once } from "node:events"
import { open, rejection, serve, subscribe, until } from "./support/clients.ts"
import { startPeer } from "./support/peer.ts"

describe("when RabbitMQ 4.3 cancels a consumer", () => {
  it("for a time-out, the jobs are stopped, and the server comes back on a new connection", async () => {
    const peer = await startPeer("4.3.0")
    const signals: Array<AbortSignal> = []
    const run = ({ signal }: { signal: AbortSignal }) => (signals.push(signal), once(signal, "abort"))
    const { errors } = await serve(await open({ url: peer.url }), { slots: 2, handler: () => ({ id: "a", run }) })
    peer.deliver()
    peer.deliver()
    await until(() => signals.length === 2)
    peer.timeOut()

    await until(() => peer.consumers.length === 2)
    assert.isTrue(signals.every(({ aborted }) => aborted))
    assert.notStrictEqual(peer.consumers[0]!.socket, peer.consumers[1]!.socket)
    assert.match(String(errors.find(({ _tag }) => _tag === "ConsumeFailed")), /timed out .*consumer_timeout/)
    assert.notMatch(String(errors), /deleted/)
  })

  it("for a time-out, no late ack is sent, which would revive the consumer", async () => {
    const peer = await startPeer("4.3.0")
    const { request } = await subscribe(await open({ url: peer.url }))
    peer.deliver()
    const late = await request()
    peer.timeOut()
    await until(() => peer.looks() > 0)
    await late.ack().catch(() => {})
    await until(() => peer.consumers.length === 2)
    assert.isEmpty(peer.settlements)
  })

  it("for a deleted queue, the jobs go on, and consuming resumes on the same connection", async () => {
    const peer = await startPeer("4.3.0")
    const { errors, request } = await subscribe(await open({ url: peer.url }))
    peer.deliver()
    const running = await request()
    peer.deleteQueue()
    await until(() => peer.consumers.length === 2)
    assert.strictEqual(peer.consumers[0]!.socket, peer.consumers[1]!.socket)
    assert.match(String(errors), /it may have been deleted/)
    await running.ack()
    await until(() => peer.settlements.length === 1)
  })
})

describe("deliveries that RabbitMQ 4.3 does not count toward its limit", () => {
  it("make a dead letter at maxDeliveries, and not before", async () => {
    const peer = await startPeer("4.3.0")
    const { request, requests } = await subscribe(await open({ url: peer.url, name: "n", maxDeliveries: 3 }))
    peer.deliver({ "x-acquired-count": 2 }, true)
    await (await request()).ack()
    await until(() => peer.settlements.length === 1)

    peer.deliver({ "x-acquired-count": 3, own: 1 }, true)
    await until(() => peer.settlements.length === 2)
    assert.isEmpty(requests)
    assert.deepStrictEqual(peer.settlements, ["BasicAck", "BasicAck"])
    assert.strictEqual(peer.published[0]!.queue, "n.dead")
    assert.include(peer.published[0]!.headers, { own: 1, "x-first-death-reason": "delivery_limit" })
  })

  it("are not believed on a first delivery, where the header is the producer's", async () => {
    const peer = await startPeer("4.3.0")
    const { request } = await subscribe(await open({ url: peer.url }))
    peer.deliver({ "x-acquired-count": 99, "x-delivery-count": 99 })
    await (await request()).ack()
    assert.isEmpty(peer.published)
  })

  it("keep two such requests apart: the second waits in a delay queue, with its count", async () => {
    const peer = await startPeer("4.3.0")
    const { request, requests } = await subscribe(await open({ url: peer.url, name: "n" }), 3)
    peer.deliver({ id: "first", "x-acquired-count": 2 }, true)
    peer.deliver({ id: "second", "x-acquired-count": 4 }, true)
    assert.strictEqual((await request()).headers.id, "first")
    // It has left before the first may kill the process.
    assert.deepStrictEqual(peer.settlements, ["BasicAck"])
    assert.deepStrictEqual(peer.published, [
      { queue: "n.delay.200", headers: { id: "second", "x-millrace-lost": 4 }, size: 0 },
    ])
    assert.isEmpty(requests)
  })
})

it.each([
  ["4.0.0", 16 * 2 ** 20],
  ["3.13.7", 128 * 2 ** 20],
])("refuses a body over the default limit of RabbitMQ %s before it is sent", async (version, limit) => {
  const peer = await startPeer(version)
  const broker = await open({ url: peer.url })
  const publish = (size: number) => broker.publishRequest({ headers: {}, body: new Uint8Array(size) })
  const [error] = await Promise.all([rejection(publish(limit + 1)), publish(1)])
  assert.include(error.message, `maxBodySize is ${limit}`)
  assert.deepStrictEqual(
    peer.published.map(({ size }) => size),
    [1],
  )
})
