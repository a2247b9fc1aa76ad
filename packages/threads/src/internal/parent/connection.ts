import { type MessagePort, type Transferable, Worker } from "node:worker_threads"
import { ThreadCrashed } from "../../Errors.ts"
import { Channel, makeEndpoints } from "../channel/channel.ts"
import { pollFor, shouldPoll } from "../channel/poller.ts"
import { type Command, Flag, Phase, type Reply, type Startup } from "../protocol/messages.ts"
import { serialize, uncloneable } from "../protocol/thrown.ts"
import { workerEntry } from "./entry.ts"
import type { Settings } from "./settings.ts"

export interface ConnectionListener {
  onReply(reply: Reply): void
  /** The thread is gone, and all its replies have been delivered. There is no `crash` if it was terminated. */
  onExit(crash: ThreadCrashed | undefined): void
}

/** One of Node's threads, for its life. Until it is ending, it does not keep the process alive: pending tasks do. */
export class Connection {
  state: "alive" | "disposing" | "terminating" | "exited" = "alive"
  private readonly worker: Worker
  private readonly port: MessagePort
  private readonly channel: Channel<Reply, Command>
  private readonly flags = new Int32Array(new SharedArrayBuffer(12))
  private readonly listener: ConnectionListener
  private failure: { readonly cause: unknown } | undefined = undefined

  /** Throws if Node cannot start a thread with these settings. */
  constructor({ dispose, module, node }: Settings, listener: ConnectionListener) {
    this.listener = listener
    this.worker = new Worker(workerEntry(), node)
    const [near, far] = makeEndpoints()
    this.port = near.port
    this.channel = new Channel(near, {
      onMessage: (reply) => listener.onReply(reply),
      onUnreadable: (cause) => listener.onReply(["threw", serialize(uncloneable("The result", cause))]),
    })
    this.channel.listen()
    this.worker.on("error", (cause) => (this.failure ??= { cause }))
    this.worker.on("exit", (exitCode) => this.exited(exitCode))
    this.worker.postMessage({ module, dispose, endpoint: far, flags: this.flags } satisfies Startup, [far.port])
    this.port.unref()
    this.worker.unref()
  }

  /** Whether the thread has begun the latest task that was sent. */
  get hasBegun(): boolean {
    return Atomics.load(this.flags, Flag.phase) === Phase.begun
  }

  /** Throws if the arguments cannot be cloned. */
  sendTask(name: string, args: ReadonlyArray<unknown>, transfer?: ReadonlyArray<Transferable>): void {
    const polls = Atomics.load(this.flags, Flag.lastTaskWasShort) === 1 && shouldPoll()
    Atomics.store(this.flags, Flag.parentPolls, polls ? 1 : 0)
    Atomics.store(this.flags, Flag.phase, Phase.sent)
    this.channel.send(["run", name, ...args], transfer)
    if (polls) pollFor(this.channel)
  }

  cancel(reason: unknown): void {
    this.send(["cancel", serialize(reason)])
    Atomics.store(this.flags, Flag.phase, Phase.cancelled)
  }

  send(command: Command): void {
    this.channel.send(command)
  }

  /** Has the thread call its module's `dispose`. */
  dispose(): void {
    this.state = "disposing"
    this.worker.ref()
    this.send(["dispose"])
  }

  terminate(): void {
    if (this.state === "terminating" || this.state === "exited") return
    this.state = "terminating"
    void this.worker.terminate()
  }

  private exited(exitCode: number): void {
    const crashed = this.state !== "terminating"
    this.state = "terminating"
    while (this.channel.receive());
    this.port.close()
    this.state = "exited"
    this.listener.onExit(crashed ? new ThreadCrashed({ exitCode, cause: this.failure?.cause }) : undefined)
  }
}
