import { MessageChannel, type MessagePort, receiveMessageOnPort, type Transferable, Worker } from "node:worker_threads"
import { ThreadCrashed } from "../../Errors.ts"
import { pack, uncloneable } from "../packing.ts"
import { type Boot, Cell, type Order, Phase, type Reply } from "../protocol.ts"
import type { Settings } from "./settings.ts"

export interface LinkListener {
  onReply(reply: Reply): void
  /** The thread is gone, and all its replies have been heard. There is no `crash` if it was terminated. */
  onExit(crash: ThreadCrashed | undefined): void
}

/**
 * A thread inherits the process's options, and under `--input-type` Node refuses a file as its entry. Filtering them
 * is no way out, since Node refuses a list that holds any of V8's. So the entry is a line that imports the file.
 */
const entry = (): URL => {
  const main = new URL(`../guest/main.${import.meta.url.endsWith(".ts") ? "ts" : "js"}`, import.meta.url)
  return new URL(`data:text/javascript,${encodeURIComponent(`import ${JSON.stringify(main.href)}`)}`)
}

/** The line to one of Node's threads, for its life. It never keeps the process alive: the pool's pending tasks do. */
export class Link {
  state: "alive" | "ending" | "exited" = "alive"
  private readonly worker: Worker
  private readonly port: MessagePort
  private readonly cells = new Int32Array(new SharedArrayBuffer(8))
  private readonly listener: LinkListener
  private failure: { readonly cause: unknown } | undefined = undefined

  /** Throws if Node cannot start a thread with these settings. */
  constructor(settings: Settings, listener: LinkListener) {
    this.listener = listener
    this.worker = new Worker(entry(), settings.node)
    const { port1, port2 } = new MessageChannel()
    this.port = port1
    this.port.on("message", (reply: Reply) => listener.onReply(reply))
    this.port.on("messageerror", (cause) => listener.onReply(unreadable(cause)))
    this.worker.on("error", (cause) => (this.failure ??= { cause }))
    this.worker.on("exit", (exitCode) => this.exited(exitCode))
    this.worker.postMessage({ module: settings.module, port: port2, cells: this.cells } satisfies Boot, [port2])
    this.port.unref()
    this.worker.unref()
  }

  /** Whether the thread has begun the latest task that was offered. */
  get hasBegun(): boolean {
    return Atomics.load(this.cells, Cell.phase) === Phase.begun
  }

  /** Throws if the arguments cannot be cloned. */
  offer(name: string, args: ReadonlyArray<unknown>, transfer?: ReadonlyArray<Transferable>): void {
    Atomics.store(this.cells, Cell.phase, Phase.offered)
    this.send(["run", name, args], transfer)
  }

  cancel(reason: unknown): void {
    this.send(["cancel", pack(reason)])
    Atomics.store(this.cells, Cell.phase, Phase.cancelled)
  }

  send(order: Order, transfer?: ReadonlyArray<Transferable>): void {
    this.port.postMessage(order, transfer)
    Atomics.add(this.cells, Cell.doorbell, 1)
    Atomics.notify(this.cells, Cell.doorbell)
  }

  terminate(): void {
    if (this.state !== "alive") return
    this.state = "ending"
    void this.worker.terminate()
  }

  private exited(exitCode: number): void {
    const crashed = this.state === "alive"
    this.state = "ending"
    for (let reply; (reply = this.receive()) !== undefined;) this.listener.onReply(reply)
    this.port.close()
    this.state = "exited"
    this.listener.onExit(crashed ? new ThreadCrashed({ exitCode, cause: this.failure?.cause }) : undefined)
  }

  private receive(): Reply | undefined {
    try {
      return receiveMessageOnPort(this.port)?.message as Reply | undefined
    } catch (cause) {
      return unreadable(cause)
    }
  }
}

const unreadable = (cause: unknown): Reply => ["threw", pack(uncloneable("The result", cause))]
