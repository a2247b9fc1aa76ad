import { MessageChannel, type MessagePort, receiveMessageOnPort, type Transferable } from "node:worker_threads"
import { Slate } from "./slate.ts"

/** One direction's shared memory. */
interface Lane {
  readonly cells: Int32Array
  readonly slate: Float64Array
}

/** One end of a wire, as it is sent to a thread. Its `port` must be transferred. */
export interface End {
  readonly port: MessagePort
  readonly inbound: Lane
  readonly outbound: Lane
}

export interface Receiver<In> {
  onMessage(message: In): void
  /** A message was sent, but cannot be rebuilt on this side. */
  onUnreadable(cause: unknown): void
}

/** The cell that counts the messages on the port. */
const posted = 0
/** The cell that is `shut`, `filled`, or else open: it then holds the count of the port's messages that were heard. */
const door = 1
const shut = -1
const filled = -2

const next = (count: number): number => (count + 1) & 0x3fff_ffff

const lane = (): Lane => {
  const cells = new Int32Array(new SharedArrayBuffer(64))
  cells[door] = shut
  return { cells, slate: new Float64Array(new SharedArrayBuffer(2048)) }
}

export const makeEnds = (): readonly [End, End] => {
  const { port1, port2 } = new MessageChannel()
  const [there, back] = [lane(), lane()]
  return [
    { port: port1, inbound: back, outbound: there },
    { port: port2, inbound: there, outbound: back },
  ]
}

/**
 * Messages in order between two threads. They go by a `MessagePort`, which costs many times what a tiny task does.
 * So while the receiver has its door open, a small message of plain data is written in shared memory instead. The door
 * admits it only if all that was posted has been heard, and so it overtakes nothing.
 */
export class Wire<In, Out> {
  private readonly port: MessagePort
  private readonly inbound: Lane
  private readonly outbound: Lane
  private readonly inSlate: Slate
  private readonly outSlate: Slate
  private readonly receiver: Receiver<In>
  private sent = 0
  private heard = 0

  constructor(end: End, receiver: Receiver<In>) {
    this.port = end.port
    this.inbound = end.inbound
    this.outbound = end.outbound
    this.inSlate = new Slate(end.inbound.slate)
    this.outSlate = new Slate(end.outbound.slate)
    this.receiver = receiver
  }

  /** Whether `receive` would find a message. */
  get hasMessage(): boolean {
    const { cells } = this.inbound
    return Atomics.load(cells, door) === filled || Atomics.load(cells, posted) !== this.heard
  }

  /** Receives through the event loop from now on. */
  listen(): void {
    this.port.on("message", (message: In) => this.hear().onMessage(message))
    this.port.on("messageerror", (cause) => this.hear().onUnreadable(cause))
  }

  /** Throws if the message cannot be cloned. */
  send(message: Out, transfer?: ReadonlyArray<Transferable>): void {
    const { cells } = this.outbound
    const written = transfer === undefined && Atomics.load(cells, door) === this.sent && this.outSlate.write(message)
    if (written && Atomics.compareExchange(cells, door, this.sent, filled) === this.sent) return
    this.port.postMessage(message, transfer)
    Atomics.store(cells, posted, (this.sent = next(this.sent)))
    Atomics.notify(cells, posted)
  }

  /** Nothing wakes the event loop for what comes in by the door, so `receive` must follow in the same turn. */
  openDoor(): void {
    Atomics.compareExchange(this.inbound.cells, door, shut, this.heard)
  }

  /** Shuts the door, and delivers the next message, if there is one. */
  receive(): boolean {
    if (Atomics.exchange(this.inbound.cells, door, shut) === filled) {
      this.receiver.onMessage(this.inSlate.read() as In)
      return true
    }
    let received
    try {
      received = receiveMessageOnPort(this.port)
    } catch (cause) {
      this.hear().onUnreadable(cause)
      return true
    }
    if (received !== undefined) this.hear().onMessage(received.message as In)
    return received !== undefined
  }

  /** Blocks the thread until there is a message, and delivers it. */
  receiveBlocking(): void {
    while (!this.receive()) Atomics.wait(this.inbound.cells, posted, this.heard)
  }

  private hear(): Receiver<In> {
    this.heard = next(this.heard)
    return this.receiver
  }
}
