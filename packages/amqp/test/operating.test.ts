import { assert, describe, it } from "@effect/vitest"
import { ConnectionFailed, TopologyClash } from "@millrace/amqp/promise"
import { ConsumeFailed, jsonMessage, type Message, PublishFailed } from "@millrace/promise"
import { inspect } from "node:util"
import {
  bare,
  countIn,
  drain,
  open,
  publishAll,
  range,
  rejection,
  serve,
  subscribe,
  until,
  valueOf,
} from "./support/clients.ts"
import { describeOnRabbit, freshName } from "./support/node.ts"
import { startProxy } from "./support/proxy.ts"

describeOnRabbit(
  "running a fleet",
  (rabbit) => {
    /** Runs Erlang on the node. One call does the work of several of `rabbitmqctl`, each of which takes a second. */
    const evaluate = (...steps: Array<string>) => rabbit.control("eval", `${steps.join(", ")}.`)

    const withLetters = async (bodies: ReadonlyArray<string>, options?: object) => {
      const broker = await open({ url: rabbit.url, ...options })
      const channel = await bare(rabbit.url)
      for (const body of bodies) channel.sendToQueue(`${broker.name}.dead`, Buffer.from(body))
      await channel.waitForConfirms()
      return { broker, channel }
    }

    describe("on several nodes", () => {
      it("uses the first that answers, and moves on each time that one is lost", async () => {
        const [down, first, second] = await Promise.all([0, 1, 2].map(() => startProxy(rabbit.port)))
        down!.refuse()
        const broker = await open({ url: [down!.url, first!.url, second!.url] })
        const { request } = await subscribe(broker)
        await publishAll(broker, [1])
        const held = await request()
        assert.deepStrictEqual([down!.accepted(), first!.open(), second!.open()], [1, 2, 0])

        first!.refuse()
        const again = await request()
        assert.deepStrictEqual([held.signal!.aborted, valueOf(again)], [true, 1])
        await again.reject(false)
        await until(async () => (await broker.deadLetters()).length === 1)

        down!.restore()
        second!.refuse()
        await until(() => down!.open() === 2)
        assert.strictEqual(await broker.replayDeadLetters(), 1)
        assert.strictEqual(valueOf(await request()), 1)
      })

      it("passes over one that is silent, after connectTimeout", async () => {
        const silent = await startProxy(rabbit.port)
        silent.silence()
        await publishAll(await open({ url: [silent.url, rabbit.url], connectTimeout: 3000 }), [1])
        await until(() => silent.open() === 0)
        assert.strictEqual(silent.accepted(), 1)
      })

      it("says why each has failed if none answers, and shows no password", async () => {
        const down = await startProxy(rabbit.port)
        down.refuse()
        const error = await rejection(open({ url: [down.url, `amqp://guest:s3cret@127.0.0.1:${rabbit.port}`] }))
        assert.instanceOf(error, ConnectionFailed)
        assert.strictEqual(error.address, `amqp://${new URL(down.url).host}, amqp://127.0.0.1:${rabbit.port}`)
        assert.match(error.reason, /.+; .*ACCESS_REFUSED/)
        assert.notInclude(inspect(error, { depth: null, showHidden: true }), "s3cret")
      })
    })

    it("gets control messages again after their exchange is deleted, and keeps its deliveries", async () => {
      const broker = await open({ url: rabbit.url })
      const { controls, errors, request } = await subscribe(broker)
      await publishAll(broker, [1])
      const held = await request()
      await (await bare(rabbit.url)).deleteExchange(`${broker.name}.control`)
      await until(() =>
        broker.publishControl(jsonMessage("heard")).then(
          () => controls.length > 0,
          () => false,
        ),
      )
      await held.ack()
      assert.isEmpty(errors)
    })

    it("can lower the heartbeat, and not raise it", async () => {
      await open({ url: `${rabbit.url}?heartbeat=7`, name: "lower" })
      await open({ url: `${rabbit.url}?heartbeat=600`, name: "higher" })
      const list = await rabbit.control("list_connections", "timeout", "client_properties")
      assert.match(list, /^7\s.*millrace lower /m)
      assert.match(list, /^60\s.*millrace higher /m)
    })

    it("refuses a body over maxBodySize alone, and fails no other publish", async () => {
      const broker = await open({ url: rabbit.url, maxBodySize: 100_000 })
      const sizes = [1, 100_001, 100_000, 200_000, 2]
      const results = await Promise.allSettled(
        sizes.map((size) => broker.publishRequest({ headers: {}, body: new Uint8Array(size) })),
      )
      const refusals = results.filter((result) => result.status === "rejected").map(({ reason }) => reason)
      assert.instanceOf(refusals[0], PublishFailed)
      assert.deepStrictEqual(
        refusals.map(({ reason }) => reason),
        [100_001, 200_000].map((size) => `its body has ${size} bytes, and maxBodySize is 100000`),
      )
      const queued = await drain(await bare(rabbit.url), `${broker.name}.requests`)
      assert.deepStrictEqual(
        queued.map(({ body }) => body.length),
        [1, 100_000, 2],
      )
      assert.lengthOf(broker.events, 1)
    })

    describe("with dead letters", () => {
      it("replays the others past one that is too large, which stays", async () => {
        const { broker, channel } = await withLetters(["1", "22222", "3"], { maxBodySize: 4 })
        assert.match((await rejection(broker.replayDeadLetters())).message, /1 of 3 dead letters .* maxBodySize is 4/)
        assert.sameMembers((await drain(channel, `${broker.name}.requests`)).map(valueOf), [1, 3])
        assert.deepStrictEqual((await broker.deadLetters()).map(valueOf), [22222])
      })

      it("streams them in the Promise form, and lets go of them when the loop is left", async () => {
        const { broker } = await withLetters(range(30).map(String))
        for await (const letter of broker.streamDeadLetters()) if (valueOf(letter) === 9) break
        const all: Array<Message> = []
        for await (const letter of broker.streamDeadLetters()) all.push(letter)
        assert.sameMembers(all.map(valueOf), range(30))
      })

      it("fails a call from inside a stream's loop, which would wait for ever", async () => {
        const { broker } = await withLetters(["1"], { connectTimeout: 3000 })
        const errors: Array<Error> = []
        for await (const _ of broker.streamDeadLetters()) errors.push(await rejection(broker.replayDeadLetters()))
        assert.instanceOf(errors[0], ConsumeFailed)
        assert.match(String(errors), /a stream of this broker's dead letters is still open/)
        assert.strictEqual(await broker.replayDeadLetters(), 1)
      })

      it("closes though a stream was abandoned", async () => {
        const { broker } = await withLetters(["1", "2"])
        const letters = broker.streamDeadLetters()[Symbol.asyncIterator]()
        await letters.next()
        await broker.close()
        assert.strictEqual((await rejection(letters.next()))._tag, "Closed")
        await until(async () => (await countIn(rabbit.url, `${broker.name}.dead`)) === 2)
      })
    })

    it("tells a limit on queues from a clash, and one on connections from a bad virtual host", async () => {
      const limit = (name: string, limits: string) =>
        `rabbit_vhost:add(<<"${name}">>, <<>>), ` +
        `rabbit_auth_backend_internal:set_permissions(<<"guest">>, <<"${name}">>, <<".*">>, <<".*">>, <<".*">>, <<>>), ` +
        `ok = rabbit_vhost_limit:set(<<"${name}">>, [${limits}], <<>>)`
      await evaluate(limit("few", '{<<"max-queues">>, 1}'), limit("shut", '{<<"max-connections">>, 0}'))

      const queues = await rejection(open({ url: `${rabbit.url}/few` }))
      assert.instanceOf(queues, ConnectionFailed)
      assert.notInstanceOf(queues, TopologyClash)
      assert.match(queues.reason, /queue limit in vhost .few. \(1\) is reached/)
      const connections = await rejection(open({ url: `${rabbit.url}/shut` }))
      assert.match(connections.reason, /connection limit \(0\) is reached/)
      assert.notMatch(connections.reason, /does not exist/)
    })

    it("needs the permissions that the manual gives, and each of them", async () => {
      const producer = {
        configure: String.raw`^N\.(requests|dead|control)$`,
        write: String.raw`^(amq\.default|N\.control)$`,
        read: String.raw`^N\.requests$`,
      }
      const server = {
        configure: String.raw`^N\.`,
        write: String.raw`^(amq\.default$|N\.control)`,
        read: String.raw`^N\.`,
      }
      const users = Object.entries({ producer, server }).flatMap(([role, needs]) => [
        { user: role, needs },
        ...Object.keys(needs).map((kind) => ({ user: `${role}-${kind}`, needs: { ...needs, [kind]: "^$" } })),
      ])
      // Each user with too few permissions has a fleet of its own, since only the first declaration needs them all.
      const fleetOf = (user: string) => (user.includes("-") ? user : "allowed")
      await evaluate(
        ...users.flatMap(({ needs, user }) => {
          const patterns = Object.values(needs).map((each) => `<<${JSON.stringify(each.replace("N", fleetOf(user)))}>>`)
          return [
            `rabbit_auth_backend_internal:add_user(<<"${user}">>, <<"p">>, <<>>)`,
            `rabbit_auth_backend_internal:set_permissions(<<"${user}">>, <<"/">>, ${patterns.join(", ")}, <<>>)`,
          ]
        }),
      )
      const as = (user: string) => open({ url: `amqp://${user}:p@127.0.0.1:${rabbit.port}`, name: fleetOf(user) })
      for (const { user } of users.filter(({ user }) => user.includes("-"))) {
        assert.match((await rejection(as(user))).message, /ACCESS_REFUSED/, user)
      }

      const producing = await as("producer")
      await producing.publishControl(jsonMessage(0))
      await publishAll(producing, [1])
      const serving = await as("server")
      const handler = () => ({ id: "a", run: () => Promise.reject(new Error("expected")) })
      const { close, errors } = await serve(serving, { slots: 1, handler, redelivery: { attempts: 2, delay: 100 } })
      assert.strictEqual((await until(async () => (await serving.deadLetters())[0])).headers["x-millrace-attempts"], 2)
      await close()
      assert.deepStrictEqual(errors.map(String), ["Error: expected", "Error: expected"])
      assert.strictEqual(await serving.replayDeadLetters(), 1)
      assert.match((await rejection(subscribe(producing))).message, /ACCESS_REFUSED/)
    })

    it("loses dead letters by reading them under a policy with a delivery limit, as the manual warns", async () => {
      const name = freshName()
      await rabbit.control("set_policy", name, `^${name}\\.`, '{"delivery-limit":1}')
      const { broker } = await withLetters(["1"], { name })
      const counts: Array<number> = []
      for (const _ of range(3)) counts.push((await broker.deadLetters()).length)
      assert.deepStrictEqual(counts, [1, 1, 0])
    })
  },
  () => ({ config: ["max_message_size = 100000"] }),
)
