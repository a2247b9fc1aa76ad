import { type MessagePort, receiveMessageOnPort, type Transferable } from "node:worker_threads"
import type { ThreadTask } from "../../worker.ts"
import { pack, uncloneable, unpack } from "../packing.ts"
import { type Boot, Cell, type Order, Phase, type Reply } from "../protocol.ts"
import { transferList } from "../transferList.ts"
import { Handle } from "./handle.ts"
import { flushOutput, hasOutput } from "./output.ts"
import type { Stage } from "./stage.ts"

type Exports = Record<string, unknown>

/** The runtime of one thread: it loads the user's module, and runs one task at a time. */
export class Guest implements Stage {
  private readonly module: string
  private readonly port: MessagePort
  private readonly cells: Int32Array
  private exports: Exports = {}
  /** The name of the running task. */
  private running: string | undefined = undefined
  /** Made only if the task asks for it, or is cancelled. */
  private handle: Handle | undefined = undefined

  constructor({ cells, module, port }: Boot) {
    this.module = module
    this.port = port
    this.cells = cells
  }

  /** The port has no listener meanwhile, so an import that can never finish ends the thread. */
  async load(): Promise<void> {
    try {
      this.exports = (await import(this.module)) as Exports
    } catch (error) {
      await flushOutput()
      return this.send(["notLoaded", pack(error)])
    }
    this.port.on("message", (order: Order) => this.obey(order))
    this.port.on("messageerror", (cause) => this.send(["threw", pack(uncloneable("The arguments", cause))]))
    this.send(["loaded"])
  }

  currentTask(): ThreadTask {
    return this.currentHandle()
  }

  private currentHandle(): Handle {
    if (this.running === undefined) throw new Error("currentTask() must be called while a task runs, but none does")
    return (this.handle ??= new Handle({
      isCancelled: () => Atomics.load(this.cells, Cell.phase) === Phase.cancelled,
      fetchReason: () => this.obeyNext(),
      progress: (value, transfer) => this.send(["progress", value], transferList(transfer)),
    }))
  }

  private obey(order: Order): void {
    if (order[0] === "run") this.run(order[1], order[2])
    else if (order[0] === "hold") this.hold()
    else if (order[0] === "cancel" && this.running !== undefined) this.currentHandle().abort(unpack(order[1]))
  }

  /** Obeys the next order now, if there is one. */
  private obeyNext(): boolean {
    let received
    try {
      received = receiveMessageOnPort(this.port)
    } catch (cause) {
      return this.port.emit("messageerror", cause)
    }
    if (received !== undefined) this.obey(received.message as Order)
    return received !== undefined
  }

  private hold(): void {
    this.send(["holding"])
    for (;;) {
      const rung = Atomics.load(this.cells, Cell.doorbell)
      if (this.obeyNext()) return
      Atomics.wait(this.cells, Cell.doorbell, rung)
    }
  }

  private run(name: string, args: ReadonlyArray<unknown>): void {
    const cancelled = Atomics.compareExchange(this.cells, Cell.phase, Phase.offered, Phase.begun) !== Phase.offered
    if (cancelled) return this.send(["threw", pack(undefined)])
    this.running = name
    try {
      const result = this.call(name, args)
      if (typeof (result as Partial<PromiseLike<unknown>> | undefined)?.then !== "function") {
        return this.finish(["returned", result])
      }
      Promise.resolve(result).then(
        (value) => this.finish(["returned", value]),
        (error: unknown) => this.finish(["threw", pack(error)]),
      )
    } catch (error) {
      this.finish(["threw", pack(error)])
    }
  }

  private call(name: string, args: ReadonlyArray<unknown>): unknown {
    // Node finds only some of the names that a CommonJS module exports. All of them are on its default export.
    const holder = name in this.exports ? this.exports : (Object(this.exports["default"]) as Exports)
    const task = Object.hasOwn(holder, name) ? holder[name] : undefined
    if (typeof task === "function") return Reflect.apply(task, holder, args)
    throw new TypeError(`${this.module} exports no function named ${JSON.stringify(name)}`)
  }

  private finish(reply: Reply): void {
    if (hasOutput()) void flushOutput().then(() => this.answer(reply))
    else this.answer(reply)
  }

  private answer(reply: Reply): void {
    const name = this.running
    const moved = this.handle?.end()
    this.running = this.handle = undefined
    try {
      this.send(reply, moved && reply[0] === "returned" ? transferList(moved) : undefined)
    } catch (cause) {
      this.send(["threw", pack(uncloneable(`The result of "${name}"`, cause))])
    }
  }

  private send(reply: Reply, transfer?: ReadonlyArray<Transferable>): void {
    this.port.postMessage(reply, transfer)
  }
}
