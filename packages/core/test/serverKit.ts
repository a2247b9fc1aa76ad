import { type Broker, type Job, Message, type ServerEvent, SlotServer } from "@millrace/core"
import { Deferred, Effect, Exit } from "effect"

/** Lets fibers, microtasks and deferred steps run, without moving the clock. */
export const quiet: Effect.Effect<void> = Effect.promise(async () => {
  for (let turn = 0; turn < 4; turn++) await new Promise((resolve) => setImmediate(resolve))
})

/** A delivery that records how it is settled. */
export const delivery = (headers: Record<string, unknown> = {}, result: Effect.Effect<void, any> = Effect.void) => {
  const settled: Array<"ack" | "reject" | "requeue"> = []
  const connection = new AbortController()
  const settle = (verdict: (typeof settled)[number]) =>
    Effect.andThen(
      Effect.sync(() => settled.push(verdict)),
      result,
    )
  const made: Broker.Delivery = {
    ...Message.json({}, headers),
    ack: settle("ack"),
    reject: (requeue) => settle(requeue ? "requeue" : "reject"),
    signal: connection.signal,
  }
  return { ...made, settled, lose: () => connection.abort() }
}

/** A job that runs until the test ends it. A stubborn one does not stop until then, even when it is interrupted. */
export const puppet = (id: string, { stubborn = false, ...rest }: Partial<Job.Job> & { stubborn?: boolean } = {}) => {
  const gate = Deferred.makeUnsafe<void, unknown>()
  const self = {
    id,
    state: "new" as "new" | "running" | "stopping" | "interrupted" | "ended",
    succeed: Effect.asVoid(Deferred.succeed(gate, undefined)),
    fail: (error: unknown) => Effect.asVoid(Deferred.fail(gate, error)),
    run: Effect.suspend((): Effect.Effect<void, unknown> => {
      self.state = "running"
      return Deferred.await(gate).pipe(
        Effect.onInterrupt(() => {
          self.state = "stopping"
          return stubborn ? Effect.ignore(Deferred.await(gate)) : Effect.void
        }),
        Effect.onExit((exit) => Effect.sync(() => (self.state = Exit.hasInterrupts(exit) ? "interrupted" : "ended"))),
      )
    }),
    ...rest,
  }
  return self
}

export type Puppet = ReturnType<typeof puppet>

/** A puppet that gives up to `most` assistants in all, and keeps them. */
export const elastic = (id: string, most = Infinity, options: Parameters<typeof puppet>[1] = {}) => {
  const assistants: Array<Puppet> = []
  const expand = (count: number) =>
    Array.from({ length: Math.min(count, most - assistants.length) }, () => {
      assistants.push(puppet(`${id}/${assistants.length}`, options))
      return assistants.at(-1)!
    })
  return Object.assign(puppet(id, { expand }), { assistants })
}

/** A server whose messages carry their jobs in a header, and which keeps its events. */
export const testServer = Effect.fnUntraced(function* (options: Partial<SlotServer.Options> & { slots: number }) {
  const events: Array<ServerEvent> = []
  const server = yield* SlotServer.make({
    handler: (message) => message.headers.job as Job.Job,
    onEvent: (event) => void events.push(event),
    ...options,
  })
  const errors = (): Array<any> => events.flatMap((event) => (event.type === "error" ? [event.error] : []))
  const hand = (to: typeof SlotServer.request, made: ReturnType<typeof delivery>) =>
    Effect.as(Effect.andThen(Effect.forkChild(to(server, made), { startImmediately: true }), quiet), made)
  return {
    server,
    events,
    errors,
    /** The errors, as `JobNotAdded full`. */
    reported: () =>
      errors().map((error) =>
        error._tag?.startsWith("Job") && error.reason ? `${error._tag} ${error.reason}` : error._tag,
      ),
    request: (job: unknown, headers?: object, result?: Effect.Effect<void, any>) =>
      hand(SlotServer.request, delivery({ job, ...headers }, result)),
    control: (headers: Record<string, unknown>) => hand(SlotServer.control, delivery(headers)),
    expand: Effect.andThen(Effect.forkChild(SlotServer.expand(server), { startImmediately: true }), quiet),
    stats: SlotServer.stats(server),
  }
})
