import { assert, describe, it } from "@effect/vitest"
import { AmqpBroker } from "@millrace/amqp"
import { amqpBroker, ConnectionFailed } from "@millrace/amqp/promise"
import { Broker, Message } from "@millrace/core"
import { createServer, jsonMessage, onUnhandled } from "@millrace/promise"
import { Effect, Redacted } from "effect"
import { AsyncLocalStorage } from "node:async_hooks"
import { execFileSync } from "node:child_process"
import { mkdtempSync, readFileSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { inspect } from "node:util"
import { afterAll, onTestFinished } from "vitest"
import { bare, drain, open, publishAll, rejection, subscribe, until, valueOf } from "./support/clients.ts"
import { describeOnRabbit, freshName } from "./support/node.ts"

const folder = mkdtempSync(join(tmpdir(), "millrace-tls-"))
const files = { ca: join(folder, "ca.pem"), cert: join(folder, "cert.pem"), key: join(folder, "key.pem") }
afterAll(() => rmSync(folder, { recursive: true }))

/** Makes an authority, and one certificate that serves both the node and its clients. */
const withTls = () => {
  const issue = (options: string) =>
    execFileSync("openssl", `req -x509 -newkey rsa:2048 -nodes -days 2 ${options}`.split(" "), {
      cwd: folder,
      stdio: "pipe",
    })
  issue("-subj /CN=authority -out ca.pem -keyout ca.key")
  issue("-subj /CN=node -out cert.pem -keyout key.pem -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1")
  return { tls: files, config: ["ssl_options.verify = verify_peer", "ssl_options.fail_if_no_peer_cert = true"] }
}

describeOnRabbit(
  "connecting",
  (rabbit) => {
    it("fails for a wrong password, and does not show it", async () => {
      const url = `amqp://guest:s3cret@127.0.0.1:${rabbit.port}`
      const error = await rejection(amqpBroker({ url, name: "a" }))
      assert.instanceOf(error, ConnectionFailed)
      assert.strictEqual(error.address, `amqp://127.0.0.1:${rabbit.port}`)
      assert.match(error.message, /ACCESS_REFUSED - Login was refused/)
      assert.notInclude(inspect(error, { depth: null, showHidden: true }) + JSON.stringify(error), "s3cret")
    })

    it.each(["awaited", "not awaited"])("stands in for a memory broker when it is %s", async (how) => {
      const connecting = amqpBroker({ url: rabbit.url, name: freshName() })
      await using broker = how === "awaited" ? await connecting : connecting
      let runs = 0
      await using _server = createServer({ broker, slots: 1, handler: () => ({ id: "a", run: () => runs++ }) })
      await broker.publishRequest(jsonMessage(1))
      await until(() => runs > 0)
      assert.deepStrictEqual([runs, await broker.deadLetters()], [1, []])
    })

    it("fails the calls of a broker that is not awaited and cannot connect", async () => {
      await using broker = amqpBroker({ url: `amqp://guest:wrong@127.0.0.1:${rabbit.port}`, name: "a" })
      await using server = createServer({ broker, slots: 1, handler: () => ({ id: "a", run() {} }) })
      assert.instanceOf(await rejection(server.ready()), ConnectionFailed)
      assert.instanceOf(await rejection(broker.publishRequest(jsonMessage(1))), ConnectionFailed)
    })

    it("fails for a virtual host that does not exist", async () => {
      const error = await rejection(amqpBroker({ url: `${rabbit.url}/nowhere`, name: "a" }))
      assert.match(error.message, /nowhere failed: the virtual host does not exist/)
    })

    it("logs in with a password that has to be percent-encoded, and keeps it out of the broker", async () => {
      const password = "größe/@#%20s3cret"
      await rabbit.control("add_user", "ada", password)
      const url = `amqp://ada:${encodeURIComponent(password)}@127.0.0.1:${rabbit.port}/%2F`
      await rabbit.control("set_permissions", "ada", "^ada", ".*", ".*")
      const broker = await open({ url, name: "ada" })
      assert.notInclude(inspect(broker, { depth: null, showHidden: true }), "s3cret")
      assert.match((await rejection(open({ url, name: "bob" }))).message, /ACCESS_REFUSED .*queue 'bob.dead'/)
    })

    it("is a layer in the Effect form", async () => {
      const name = freshName()
      const publishing = Broker.Broker.use((broker) => broker.publishRequest(Message.json("layered")))
      await Effect.runPromise(Effect.provide(publishing, AmqpBroker.layer({ url: Redacted.make(rabbit.url), name })))
      assert.deepStrictEqual((await drain(await bare(rabbit.url), `${name}.requests`)).map(valueOf), ["layered"])
    })

    it("reports what a listener throws, and carries on", async () => {
      const reported: Array<unknown> = []
      onTestFinished(onUnhandled((error) => void reported.push(error)))
      const [fromEvent, fromRequest] = [new Error("event"), new Error("request")]
      const broker = await open({ url: rabbit.url, onEvent: () => Promise.reject(fromEvent) })
      const onRequest = () => {
        throw fromRequest
      }
      await broker.consume({ prefetch: 2, onRequest, onControl() {}, onError: (error) => reported.push(error) })
      await publishAll(broker, [1, 2])
      await until(() => reported.length >= 4)
      assert.sameMembers(reported, [fromEvent, fromEvent, fromRequest, fromRequest])
    })

    it("delivers in the consumer's AsyncLocalStorage context", async () => {
      const storage = new AsyncLocalStorage<string>()
      const broker = await storage.run("maker", () => open({ url: rabbit.url }))
      let seen: string | undefined
      const consumer = { prefetch: 1, onRequest: () => (seen = storage.getStore()), onControl() {}, onError() {} }
      await storage.run("consumer", () => broker.consume(consumer))
      await storage.run("publisher", () => publishAll(broker, [1]))
      assert.strictEqual(await until(() => seen), "consumer")
    })

    it("refuses a prefetch that AMQP cannot hold", async () => {
      const error = await rejection(subscribe(await open({ url: rabbit.url }), 65_536))
      assert.match(String(error), /RangeError: prefetch must be .* 65535, but got 65536/)
    })

    describe("over TLS", () => {
      const url = () => `amqps://guest:guest@127.0.0.1:${rabbit.tlsPort}`
      const pem = () => ({ cert: readFileSync(files.cert), key: readFileSync(files.key) })

      it("passes the authority and the client's certificate to every connection", async () => {
        const broker = await open({ url: url(), tls: { ca: readFileSync(files.ca), ...pem() } })
        const { request } = await subscribe(broker)
        await broker.publishRequest(jsonMessage("private"))
        assert.strictEqual(valueOf(await request()), "private")
        assert.isEmpty(await broker.deadLetters())
      })

      it("does not trust an unknown certificate", async () => {
        assert.match((await rejection(open({ url: url(), tls: pem() }))).message, /self.signed certificate/)
      })

      it("fails without the certificate that the node asks for", async () => {
        assert.instanceOf(await rejection(open({ url: url(), tls: { ca: readFileSync(files.ca) } })), ConnectionFailed)
      })
    })
  },
  withTls,
)
