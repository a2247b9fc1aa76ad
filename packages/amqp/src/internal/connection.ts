import { ConsumeFailed } from "@millrace/core/ServerErrors"
import { type Channel, type ChannelModel, credentials } from "amqplib"
import * as Effect from "effect/Effect"
import { constVoid } from "effect/Function"
import { hasProperty } from "effect/Predicate"
import type * as Scope from "effect/Scope"
import * as Semaphore from "effect/Semaphore"
import { setMaxListeners } from "node:events"
import { ConnectionFailed, type TopologyClash } from "../Errors.ts"
import { keepHeaderFrames } from "./exactHeaders.ts"
import { handshake } from "./handshake.ts"
import { loginOf, type Node } from "./nodes.ts"
import type { Settings } from "./settings.ts"

/** Why a connection could not be set up, or has ended. */
export type Fault = ConnectionFailed | TopologyClash

export const consumeFailed = (fault: Fault): ConsumeFailed => new ConsumeFailed({ reason: fault.message, cause: fault })

/** RabbitMQ's own words if amqplib quotes them, and else the error's. */
export const reasonOf = (error: unknown): string => {
  // Not by `instanceof`: under Jest, the `AggregateError` of Node's `net` is of another realm.
  if (hasProperty(error, "errors") && Array.isArray(error.errors)) return error.errors.map(reasonOf).join(", ")
  if (error instanceof ConnectionFailed) return error.reason
  const message = hasProperty(error, "message") ? String(error.message) : String(error)
  return /with message "(.*)"$/s.exec(message)?.[1] ?? message
}

/** AMQP's reply codes. */
export const replyCodes = { notFound: 404, resourceLocked: 405, preconditionFailed: 406 } as const

/** The reply code with which RabbitMQ refused a call, if it did. */
export const replyCodeOf = ({ cause }: ConnectionFailed): unknown =>
  hasProperty(cause, "code") ? cause.code : undefined

/**
 * One socket to RabbitMQ. It fails as a whole: an error on any channel but that of `attempt` drops it, so that there is
 * one way to recover, and nothing from before a fault is ever sent after it.
 */
export class Connection {
  readonly node: Node
  private readonly settings: Settings
  /** Aborting it destroys the socket, which amqplib only ever half-closes. */
  private readonly socket = new AbortController()
  private readonly attempts = Semaphore.makeUnsafe(1)
  private attemptChannel: Channel | undefined = undefined
  private model: ChannelModel | undefined = undefined

  constructor(settings: Settings, node: Node) {
    this.node = node
    this.settings = settings
    setMaxListeners(0, this.socket.signal)
  }

  /** Connects. Closing the scope closes it in good order if RabbitMQ still answers, and destroys the socket in any case. */
  open(purpose: string): Effect.Effect<this, ConnectionFailed, Scope.Scope> {
    return Effect.addFinalizer(() => this.close()).pipe(
      Effect.andThen(this.call(() => this.dial(purpose))),
      Effect.as(this),
    )
  }

  get isOpen(): boolean {
    return !this.socket.signal.aborted
  }

  /** The first number of RabbitMQ's version, or `NaN` if it does not say. */
  get majorVersion(): number {
    return parseInt(String(this.model?.connection.serverProperties.version), 10)
  }

  /** Waits until the connection is lost. */
  get lost(): Effect.Effect<never, ConnectionFailed> {
    return Effect.callback((resume) => Effect.sync(this.onLost((error) => resume(Effect.fail(error)))))
  }

  /** Calls `listen` in the very step in which the loss is known. Gives the function that stops listening. */
  onLost(listen: (error: ConnectionFailed) => void): () => void {
    const { signal } = this.socket
    const lost = (): void => listen(signal.reason as ConnectionFailed)
    if (signal.aborted) lost()
    else signal.addEventListener("abort", lost)
    return () => signal.removeEventListener("abort", lost)
  }

  /** Ends the connection at once. The first cause is the one that is kept, and given back. */
  drop(cause: unknown): ConnectionFailed {
    if (this.isOpen) this.socket.abort(this.failure(cause))
    return this.socket.signal.reason as ConnectionFailed
  }

  /** Makes a call of amqplib's. If that fails, so does the connection. */
  call<A>(request: (model: ChannelModel) => Promise<A>): Effect.Effect<A, ConnectionFailed> {
    return Effect.suspend(() =>
      this.isOpen
        ? Effect.tryPromise({ try: async () => request(this.model!), catch: (error) => this.drop(error) })
        : this.lost,
    )
  }

  channel<C extends Channel>(create: (model: ChannelModel) => Promise<C>): Effect.Effect<C, ConnectionFailed> {
    return this.call(async (model) => (await create(model)).on("error", (error) => this.drop(error)))
  }

  /** Makes a call that RabbitMQ may refuse. That closes a channel which nothing else uses, and the connection stays. */
  attempt<A>(request: (channel: Channel) => Promise<A>): Effect.Effect<A, ConnectionFailed> {
    const opening = this.call(async (model) => {
      this.attemptChannel ??= (await model.createChannel())
        .on("error", constVoid)
        .on("close", () => (this.attemptChannel = undefined))
      return this.attemptChannel
    })
    return this.attempts.withPermit(
      Effect.flatMap(opening, (channel) =>
        Effect.tryPromise({ try: async () => request(channel), catch: (error) => this.failure(error) }),
      ),
    )
  }

  /** Limits an exchange with RabbitMQ to `connectTimeout`. */
  withConnectTimeout<A, E, R>(exchange: Effect.Effect<A, E, R>): Effect.Effect<A, E | ConnectionFailed, R> {
    const { connectTimeout } = this.settings
    return Effect.timeoutOrElse(exchange, {
      duration: connectTimeout,
      orElse: () => Effect.fail(this.failure(`no answer within ${connectTimeout} ms (connectTimeout)`)),
    })
  }

  /** Runs a step of closing, and drops the connection if the step fails or RabbitMQ does not answer in time. */
  whileClosing(step: Effect.Effect<unknown, ConnectionFailed>): Effect.Effect<void> {
    return Effect.catch(Effect.asVoid(this.withConnectTimeout(step)), (error) =>
      Effect.sync(() => void this.drop(error)),
    )
  }

  private failure(cause: unknown): ConnectionFailed {
    if (cause instanceof ConnectionFailed) return cause
    const fields = { address: this.node.address, reason: reasonOf(cause) }
    return new ConnectionFailed(typeof cause === "string" ? fields : { ...fields, cause })
  }

  private async dial(purpose: string): Promise<void> {
    const { name, tls } = this.settings
    const { url } = this.node
    const login = loginOf(url)
    const options = {
      ...tls,
      // `withConnectTimeout` limits the handshake, on the Clock.
      timeout: 0,
      ...(login && { credentials: credentials.plain(...login) }),
      signal: this.socket.signal,
      // Acks and confirms are small writes that the other side waits for.
      noDelay: true,
      clientProperties: { connection_name: `millrace ${name} ${purpose}` },
    }
    const drop = (error: unknown): void => void this.drop(error ?? "it was closed")
    this.model = (await handshake(url.href, options)).on("error", drop).on("close", drop)
    keepHeaderFrames(this.model)
  }

  private close(): Effect.Effect<void> {
    const closing = this.model === undefined ? Effect.void : this.whileClosing(this.call((model) => model.close()))
    return Effect.map(closing, () => void this.drop("it was closed"))
  }
}
