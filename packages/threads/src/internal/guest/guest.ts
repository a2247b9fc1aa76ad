import { performance } from "node:perf_hooks"
import type { ThreadTask } from "../../worker.ts"
import { pack, uncloneable, unpack } from "../packing.ts"
import { type Boot, Cell, type Order, Phase, type Reply } from "../protocol.ts"
import { transferList } from "../transferList.ts"
import { expectSoon, patience } from "../wire/vigil.ts"
import { type Receiver, Wire } from "../wire/wire.ts"
import { Handle } from "./handle.ts"
import { flushOutput, hasOutput } from "./output.ts"
import type { Stage } from "./stage.ts"

type Exports = Record<string, unknown>

/** The runtime of one thread: it loads the user's module, and runs one task at a time. */
export class Guest implements Stage, Receiver<Order> {
  private readonly module: string
  private readonly wire: Wire<Order, Reply>
  private readonly cells: Int32Array
  private exports: Exports = {}
  /** The name of the running task. */
  private running: string | undefined = undefined
  private beganAt = 0
  /** Made only if the task asks for it, or is cancelled. */
  private handle: Handle | undefined = undefined

  constructor({ cells, end, module }: Boot) {
    this.module = module
    this.wire = new Wire(end, this)
    this.cells = cells
  }

  /** The wire has no listener meanwhile, so an import that can never finish ends the thread. */
  async load(): Promise<void> {
    try {
      this.exports = (await import(this.module)) as Exports
    } catch (error) {
      await flushOutput()
      return this.wire.send(["notLoaded", pack(error)])
    }
    this.wire.listen()
    this.wire.send(["loaded"])
  }

  currentTask(): ThreadTask {
    return this.currentHandle()
  }

  private currentHandle(): Handle {
    if (this.running === undefined) throw new Error("currentTask() must be called while a task runs, but none does")
    return (this.handle ??= new Handle({
      isCancelled: () => Atomics.load(this.cells, Cell.phase) === Phase.cancelled,
      fetchReason: () => this.wire.receive(),
      progress: (value, transfer) => this.wire.send(["progress", value], transferList(transfer)),
    }))
  }

  onMessage(order: Order): void {
    switch (order[0]) {
      case "run":
        return this.run(order[1], order.slice(2))
      case "cancel":
        return this.running === undefined ? undefined : this.currentHandle().abort(unpack(order[1]))
      case "hold":
        this.wire.send(["holding"])
        return this.wire.receiveBlocking()
      case "release":
        return
    }
  }

  onUnreadable(cause: unknown): void {
    this.wire.send(["threw", pack(uncloneable("The arguments", cause))])
  }

  private run(name: string, args: ReadonlyArray<unknown>): void {
    const cancelled = Atomics.compareExchange(this.cells, Cell.phase, Phase.offered, Phase.begun) !== Phase.offered
    if (cancelled) return this.wire.send(["threw", pack(undefined)])
    this.running = name
    this.beganAt = performance.now()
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
    const brisk = performance.now() - this.beganAt < patience
    this.running = this.handle = undefined
    Atomics.store(this.cells, Cell.brisk, brisk ? 1 : 0)
    if (brisk && Atomics.load(this.cells, Cell.eager) === 1) expectSoon(this.wire)
    try {
      this.wire.send(reply, moved && reply[0] === "returned" ? transferList(moved) : undefined)
    } catch (cause) {
      this.wire.send(["threw", pack(uncloneable(`The result of "${name}"`, cause))])
    }
  }
}
