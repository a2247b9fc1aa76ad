import { type MessagePort, type Transferable, Worker } from "node:worker_threads"
import { ThreadCrashed } from "../../Errors.ts"
import { pack, uncloneable } from "../packing.ts"
import { type Boot, Cell, type Order, Phase, type Reply } from "../protocol.ts"
import { expectSoon, pollingPays } from "../wire/vigil.ts"
import { makeEnds, Wire } from "../wire/wire.ts"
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
  private readonly wire: Wire<Reply, Order>
  private readonly cells = new Int32Array(new SharedArrayBuffer(12))
  private readonly listener: LinkListener
  private failure: { readonly cause: unknown } | undefined = undefined

  /** Throws if Node cannot start a thread with these settings. */
  constructor(settings: Settings, listener: LinkListener) {
    this.listener = listener
    this.worker = new Worker(entry(), settings.node)
    const [near, far] = makeEnds()
    this.port = near.port
    this.wire = new Wire(near, {
      onMessage: (reply) => listener.onReply(reply),
      onUnreadable: (cause) => listener.onReply(["threw", pack(uncloneable("The result", cause))]),
    })
    this.wire.listen()
    this.worker.on("error", (cause) => (this.failure ??= { cause }))
    this.worker.on("exit", (exitCode) => this.exited(exitCode))
    this.worker.postMessage({ module: settings.module, end: far, cells: this.cells } satisfies Boot, [far.port])
    this.port.unref()
    this.worker.unref()
  }

  /** Whether the thread has begun the latest task that was offered. */
  get hasBegun(): boolean {
    return Atomics.load(this.cells, Cell.phase) === Phase.begun
  }

  /** Throws if the arguments cannot be cloned. */
  offer(name: string, args: ReadonlyArray<unknown>, transfer?: ReadonlyArray<Transferable>): void {
    const eager = Atomics.load(this.cells, Cell.brisk) === 1 && pollingPays()
    Atomics.store(this.cells, Cell.eager, eager ? 1 : 0)
    Atomics.store(this.cells, Cell.phase, Phase.offered)
    this.wire.send(["run", name, ...args], transfer)
    if (eager) expectSoon(this.wire)
  }

  cancel(reason: unknown): void {
    this.send(["cancel", pack(reason)])
    Atomics.store(this.cells, Cell.phase, Phase.cancelled)
  }

  send(order: Order): void {
    this.wire.send(order)
  }

  terminate(): void {
    if (this.state !== "alive") return
    this.state = "ending"
    void this.worker.terminate()
  }

  private exited(exitCode: number): void {
    const crashed = this.state === "alive"
    this.state = "ending"
    while (this.wire.receive());
    this.port.close()
    this.state = "exited"
    this.listener.onExit(crashed ? new ThreadCrashed({ exitCode, cause: this.failure?.cause }) : undefined)
  }
}
