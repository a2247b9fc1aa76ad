import { type Channel, type ChannelModel, connect, credentials } from "amqplib"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { setMaxListeners } from "node:events"
import { ConnectionFailed } from "../Errors.ts"
import { loginOf, type Settings } from "./settings.ts"

/** RabbitMQ's own words if amqplib quotes them, and else the error's. */
const reasonOf = (error: unknown): string => {
  if (error instanceof AggregateError) return error.errors.map(reasonOf).join(", ")
  const message = error instanceof Error ? error.message : String(error)
  // amqplib drops the text of this one refusal.
  if (message.startsWith("Expected ConnectionOpenOk")) return "the virtual host does not exist, or is not this user's"
  return /with message "(.*)"$/s.exec(message)?.[1] ?? message
}

/**
 * One socket to RabbitMQ. It fails as a whole: an error on any channel drops it, so that there is one way to recover,
 * and nothing from before a fault is ever sent after it.
 */
export class Connection {
  private readonly settings: Settings
  /** Aborting it destroys the socket, which amqplib only ever half-closes. */
  private readonly socket = new AbortController()
  private model: ChannelModel | undefined = undefined

  constructor(settings: Settings) {
    this.settings = settings
    setMaxListeners(0, this.socket.signal)
  }

  /** Connects. Closing the scope says goodbye if RabbitMQ still answers, and destroys the socket in any case. */
  open(purpose: string): Effect.Effect<this, ConnectionFailed, Scope.Scope> {
    return Effect.addFinalizer(() => this.close()).pipe(
      Effect.andThen(this.call(() => this.dial(purpose))),
      Effect.as(this),
    )
  }

  get isOpen(): boolean {
    return !this.socket.signal.aborted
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
    if (this.isOpen) {
      const fields = { address: this.settings.address, reason: reasonOf(cause) }
      this.socket.abort(new ConnectionFailed(cause instanceof Error ? { ...fields, cause } : fields))
    }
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

  /** Runs a step of closing, and drops the connection if the step fails or RabbitMQ does not answer in time. */
  whileClosing(step: Effect.Effect<unknown, ConnectionFailed>): Effect.Effect<void> {
    return Effect.catch(Effect.asVoid(promptly(this.settings, step)), (error) =>
      Effect.sync(() => void this.drop(error)),
    )
  }

  private async dial(purpose: string): Promise<void> {
    const { name, tls, url } = this.settings
    const login = loginOf(url)
    const options = {
      ...tls,
      // `promptly` limits the handshake, on the Clock.
      timeout: 0,
      ...(login && { credentials: credentials.plain(...login) }),
      signal: this.socket.signal,
      // Acks and confirms are small writes that the other side waits for.
      noDelay: true,
      clientProperties: { connection_name: `millrace ${name} ${purpose}` },
    }
    const drop = (error: unknown): void => void this.drop(error ?? "it was closed")
    this.model = (await connect(url.href, options)).on("error", drop).on("close", drop)
  }

  private close(): Effect.Effect<void> {
    const goodbye = this.model === undefined ? Effect.void : this.whileClosing(this.call((model) => model.close()))
    return Effect.map(goodbye, () => void this.drop("it was closed"))
  }
}

/** Limits an exchange with RabbitMQ to `connectTimeout`. */
export const promptly = <A, E, R>(
  { address, connectTimeout }: Settings,
  exchange: Effect.Effect<A, E, R>,
): Effect.Effect<A, E | ConnectionFailed, R> =>
  Effect.timeoutOrElse(exchange, {
    duration: connectTimeout,
    orElse: () =>
      Effect.fail(new ConnectionFailed({ address, reason: `no answer within ${connectTimeout} ms (connectTimeout)` })),
  })
