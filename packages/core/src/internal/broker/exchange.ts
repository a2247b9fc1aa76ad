import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { Consumer, Delivery } from "../../Broker.ts"
import { Closed } from "../../Errors.ts"
import type { MemoryBroker } from "../../MemoryBroker.ts"
import { AckFailed, RejectFailed } from "../../ServerErrors.ts"
import type { Message } from "../../shapes/server.ts"
import { type Ambient, captureAmbient } from "../ambient.ts"
import * as keepAlive from "../keepAlive.ts"
import { Pace } from "../pace.ts"
import { notify } from "../report.ts"
import { startTimer, type Timer } from "../time.ts"
import { entry, type Entry, WaitList } from "../waitList.ts"
import { checkConsumer, checkMessage, copyHeaders } from "./message.ts"

interface Request {
  readonly message: Message
  handedBack: number
}

interface Broadcast {
  readonly message: Message
  readonly resume: (result: Effect.Effect<void, Closed>) => void
}

interface Subscriber {
  readonly consumer: Consumer
  /** Deliveries run in the consumer's `AsyncLocalStorage` context, and never in the publisher's. */
  readonly ambient: Ambient
  unsettled: number
  cancelled: boolean
}

/** As over a wire, no two parties share headers or bytes. */
const copy = ({ body, headers }: Message): Message => ({ headers: copyHeaders(headers), body: new Uint8Array(body) })

/** No delay the first time. After that it grows, so that a request which nobody can take does not spin. */
const requeueDelay = (handedBack: number): number => (handedBack < 2 ? 0 : Math.min(2 ** handedBack, 1000))

const closed = (): Effect.Effect<never, Closed> => Effect.fail(new Closed({ what: "broker" }))

/** The queues of a memory broker. Messages are delivered in a microtask, never inside the call that made them due. */
export class Exchange {
  private readonly context: Context.Context<never>
  private readonly pace: Pace
  private readonly connection = new AbortController()
  private readonly broadcasts = new WaitList<Entry<Broadcast>>()
  private readonly delays = new Set<Timer>()
  /** In the order of their turns. */
  private readonly subscribers = new Set<Subscriber>()
  private requests = new WaitList<Entry<Request>>()
  private dead: Array<Message> = []
  private scheduled = false
  private closed = false

  constructor(context: Context.Context<never>) {
    this.context = context
    this.pace = new Pace(context, () => this.schedule())
  }

  readonly broker: MemoryBroker = {
    publishRequest: (message) =>
      Effect.suspend(() => {
        const own = copy(checkMessage("message", message))
        return this.closed ? closed() : Effect.succeed(this.enqueue({ message: own, handedBack: 0 }))
      }),
    // The publisher waits for the delivery, so a flood of control messages piles up nowhere.
    publishControl: (message) =>
      Effect.callback((resume) => {
        const own = copy(checkMessage("message", message))
        if (this.closed) return resume(closed())
        this.broadcasts.push(entry({ message: own, resume }))
        this.schedule()
      }),
    consume: (consumer) =>
      Effect.asVoid(
        Effect.acquireRelease(
          Effect.suspend(() => (this.closed ? closed() : Effect.succeed(this.subscribe(consumer)))),
          (subscriber) => Effect.sync(() => this.cancel(subscriber)),
        ),
      ),
    deadLetters: Effect.sync(() => this.dead.map(copy)),
    replayDeadLetters: Effect.sync(() => {
      const letters = this.closed ? [] : this.dead.splice(0)
      for (const message of letters) this.enqueue({ message, handedBack: 0 })
      return letters.length
    }),
  }

  close(): void {
    this.closed = true
    this.requests = new WaitList()
    this.subscribers.clear()
    for (const timer of this.delays) this.endDelay(timer)
    while (this.broadcasts.size > 0) this.broadcasts.shift()!.value.resume(closed())
    this.connection.abort(new Closed({ what: "broker" }))
  }

  private subscribe(consumer: Consumer): Subscriber {
    const subscriber = { consumer: checkConsumer(consumer), ambient: captureAmbient(), unsettled: 0, cancelled: false }
    this.subscribers.add(subscriber)
    this.schedule()
    return subscriber
  }

  private cancel(subscriber: Subscriber): void {
    subscriber.cancelled = true
    if (subscriber.unsettled === 0) this.subscribers.delete(subscriber)
  }

  private enqueue(request: Request): void {
    this.requests.push(entry(request))
    this.schedule()
  }

  private requeue(request: Request): void {
    const ms = requeueDelay(++request.handedBack)
    if (ms === 0) return this.enqueue(request)
    const timer = startTimer(this.context, ms, () => {
      this.endDelay(timer)
      this.enqueue(request)
    })
    this.delays.add(timer)
    keepAlive.hold()
  }

  private endDelay(timer: Timer): void {
    timer.cancel()
    this.delays.delete(timer)
    keepAlive.release()
  }

  private schedule(): void {
    if (this.scheduled || this.requests.size + this.broadcasts.size === 0) return
    this.scheduled = true
    void Promise.resolve().then(() => {
      while (!this.pace.spent && (this.deliverRequest() || this.deliverControl())) this.pace.count()
      this.scheduled = false
    })
  }

  private deliverRequest(): boolean {
    if (this.requests.size === 0) return false
    for (const subscriber of this.subscribers) {
      if (subscriber.cancelled || subscriber.unsettled >= subscriber.consumer.prefetch) continue
      const request = this.requests.shift()!.value
      subscriber.unsettled++
      if (this.subscribers.size > 1 && this.subscribers.delete(subscriber)) this.subscribers.add(subscriber)
      this.deliver(subscriber, "onRequest", request.message, (verdict) => {
        subscriber.unsettled--
        if (subscriber.cancelled) this.cancel(subscriber)
        if (verdict === "requeue") this.requeue(request)
        else if (verdict === "reject") this.dead.push(request.message)
        this.schedule()
      })
      return true
    }
    return false
  }

  private deliverControl(): boolean {
    const broadcast = this.broadcasts.shift()?.value
    if (broadcast === undefined) return false
    for (const subscriber of this.subscribers) this.deliver(subscriber, "onControl", broadcast.message)
    broadcast.resume(Exit.void)
    return true
  }

  private deliver(
    { ambient, consumer }: Subscriber,
    to: "onRequest" | "onControl",
    message: Message,
    onSettled?: (verdict: "ack" | "reject" | "requeue") => void,
  ): void {
    let settled = false
    const settle = <E>(
      verdict: "ack" | "reject" | "requeue",
      Failure: new (fields: { readonly reason: string }) => E,
    ): Effect.Effect<void, E> =>
      Effect.suspend(() => {
        if (settled) return Effect.fail(new Failure({ reason: "it is already settled" }))
        if (this.closed) return Effect.fail(new Failure({ reason: "the broker is closed" }))
        settled = true
        onSettled?.(verdict)
        return Exit.void
      })
    const { body, headers } = copy(message)
    const delivery: Delivery = {
      headers,
      body,
      signal: this.connection.signal,
      ack: settle("ack", AckFailed),
      reject: (requeue) => settle(requeue ? "requeue" : "reject", RejectFailed),
    }
    ambient.runInAsyncScope(() => notify(this.context, () => consumer[to](delivery), undefined))
  }
}
