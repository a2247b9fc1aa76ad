import { MessageChannel, type MessagePort, receiveMessageOnPort, type Transferable } from "node:worker_threads"
import { decode, encode } from "./encoder.ts"

/** The shared memory of one direction. */
interface Direction {
  readonly state: Int32Array
  /** Holds one small message. */
  readonly mailbox: Float64Array
}

/** One end of a channel, as it is sent to a thread. Its `port` must be transferred. */
export interface Endpoint {
  readonly port: MessagePort
  readonly inbound: Direction
  readonly outbound: Direction
}

export interface Receiver<In> {
  onMessage(message: In): void
  /** A message was sent, but cannot be rebuilt on this side. */
  onUnreadable(cause: unknown): void
}

/** The index in `state` of the count of messages that were posted on the port. */
const postedCount = 0
/** The index of the mailbox's status: `closed`, `full`, or else open, as the count of posted messages received. */
const mailboxStatus = 1
const closed = -1
const full = -2

const next = (count: number): number => (count + 1) & 0x3fff_ffff

const direction = (): Direction => {
  const state = new Int32Array(new SharedArrayBuffer(64))
  state[mailboxStatus] = closed
  return { state, mailbox: new Float64Array(new SharedArrayBuffer(2048)) }
}

export const makeEndpoints = (): readonly [Endpoint, Endpoint] => {
  const { port1, port2 } = new MessageChannel()
  const [there, back] = [direction(), direction()]
  return [
    { port: port1, inbound: back, outbound: there },
    { port: port2, inbound: there, outbound: back },
  ]
}

/**
 * Messages in order between two threads. They go by a `MessagePort`, which costs many times what a tiny task does.
 * So while the receiver has its mailbox open, a short message of primitives is written there instead. The mailbox takes
 * it only if all that was posted has been received, and so it overtakes nothing.
 */
export class Channel<In extends ReadonlyArray<unknown>, Out extends ReadonlyArray<unknown>> {
  private readonly port: MessagePort
  private readonly inbound: Direction
  private readonly outbound: Direction
  private readonly receiver: Receiver<In>
  private posted = 0
  private received = 0

  constructor(endpoint: Endpoint, receiver: Receiver<In>) {
    this.port = endpoint.port
    this.inbound = endpoint.inbound
    this.outbound = endpoint.outbound
    this.receiver = receiver
  }

  /** Whether `receive` would find a message. */
  get hasMessage(): boolean {
    const { state } = this.inbound
    return Atomics.load(state, mailboxStatus) === full || Atomics.load(state, postedCount) !== this.received
  }

  /** Receives through the event loop from now on. */
  listen(): void {
    this.port.on("message", (message: In) => this.countReceived().onMessage(message))
    this.port.on("messageerror", (cause) => this.countReceived().onUnreadable(cause))
  }

  /** Throws if the message cannot be cloned. */
  send(message: Out, transfer?: ReadonlyArray<Transferable>): void {
    const { mailbox, state } = this.outbound
    const written = !transfer?.length && Atomics.load(state, mailboxStatus) === this.posted && encode(message, mailbox)
    if (written && Atomics.compareExchange(state, mailboxStatus, this.posted, full) === this.posted) return
    this.port.postMessage(message, transfer)
    Atomics.store(state, postedCount, (this.posted = next(this.posted)))
    Atomics.notify(state, postedCount)
  }

  /** Nothing wakes the event loop for a message in the mailbox, so `receive` must follow in the same turn. */
  openMailbox(): void {
    Atomics.compareExchange(this.inbound.state, mailboxStatus, closed, this.received)
  }

  /** Closes the mailbox, and delivers the next message, if there is one. */
  receive(): boolean {
    if (Atomics.exchange(this.inbound.state, mailboxStatus, closed) === full) {
      this.receiver.onMessage(decode(this.inbound.mailbox) as unknown as In)
      return true
    }
    let posted
    try {
      posted = receiveMessageOnPort(this.port)
    } catch (cause) {
      this.countReceived().onUnreadable(cause)
      return true
    }
    if (posted !== undefined) this.countReceived().onMessage(posted.message as In)
    return posted !== undefined
  }

  /** Blocks the thread until there is a message, and delivers it. */
  receiveBlocking(): void {
    while (!this.receive()) Atomics.wait(this.inbound.state, postedCount, this.received)
  }

  private countReceived(): Receiver<In> {
    this.received = next(this.received)
    return this.receiver
  }
}
