import type { Timer } from "@millrace/core/Adapter"
import { AsyncResource } from "node:async_hooks"
import type { ThreadCrashed } from "../../Errors.ts"
import { uncloneable, unpack } from "../packing.ts"
import type { Reply } from "../protocol.ts"
import { transferList } from "../transferList.ts"
import { Link, type LinkListener } from "./link.ts"
import type { Request } from "./request.ts"
import type { Settings } from "./settings.ts"

/** Told how something ended: exactly once, and perhaps at once. */
export interface Waiter {
  resolve(value: unknown): void
  reject(error: unknown): void
}

/** How a form calls a function that has no caller: what it throws, or rejects with, is reported as unhandled. */
export type Detach = (step: () => unknown) => void

/** The task that a thread has been given. */
interface Call {
  readonly request: Request
  readonly waiter: Waiter
  readonly onProgress: ((value: unknown) => void) | undefined
  /** Whether the current link has been sent the task. */
  sent: boolean
  /** Whether a link was started for this task. If that one dies too, no other is. */
  restarted: boolean
  stopped: { readonly reason: unknown; readonly killTimer: Timer } | undefined
}

/**
 * A pool's worker: one thread, which runs one task at a time. A task ends only when the thread has answered or is gone.
 * The pool replaces a worker that is not `usable`. If the thread dies after that check but before it has begun the
 * task, the worker starts another itself, so that the task is not lost.
 */
export class Thread implements LinkListener {
  readonly settings: Settings
  private readonly detach: Detach
  private link: Link | undefined = undefined
  private loaded = false
  private loadFailure: { readonly error: unknown } | undefined = undefined
  private tasks = 0
  private call: Call | undefined = undefined
  private starter: Waiter | undefined = undefined
  private readonly closers: Array<() => void> = []

  constructor(settings: Settings, detach: Detach) {
    this.settings = settings
    this.detach = detach
  }

  get usable(): boolean {
    return this.link?.state === "alive"
  }

  /** Starts the thread, and tells `waiter` when it has loaded the module, or was closed first. */
  start(waiter: Waiter): void {
    this.starter = waiter
    this.connect()
  }

  /** `detach` calls the request's `onProgress`, which sees the `AsyncLocalStorage` stores of this moment. */
  run(request: Request, waiter: Waiter, detach: Detach): void {
    const listener = request.onProgress
    const onProgress = listener && AsyncResource.bind((value: unknown) => detach(() => listener(value)))
    this.call = { request, waiter, onProgress, sent: false, restarted: false, stopped: undefined }
    if (this.link === undefined) this.restart(this.call)
    else if (this.usable && this.loaded) this.prepare(this.call)
  }

  /** Asks the task to stop, and terminates the thread if it has not when the timer fires. */
  stop(reason: unknown, startTimer: (ms: number, fire: () => void) => Timer): void {
    const { call, link } = this
    if (call === undefined || call.stopped !== undefined) return
    call.stopped = { reason, killTimer: startTimer(this.settings.killTimeout, () => link?.terminate()) }
    if (call.sent) link?.cancel(reason)
  }

  /** Terminates the thread, and calls back when it is gone. */
  close(onClosed: () => void): void {
    if (this.link === undefined) return onClosed()
    this.closers.push(onClosed)
    this.link.terminate()
  }

  onReply(reply: Reply): void {
    switch (reply[0]) {
      case "returned":
        return this.answered()?.resolve(reply[1])
      case "threw":
        return this.answered()?.reject(unpack(reply[1]))
      case "progress":
        return this.call?.stopped === undefined ? this.call?.onProgress?.(reply[1]) : undefined
      case "holding":
        return this.usable ? this.offer(this.call!) : undefined
      case "loaded":
        this.loaded = true
        if (this.call !== undefined && this.usable) this.prepare(this.call)
        return this.takeStarter()?.resolve(undefined)
      case "notLoaded":
        this.loadFailure = { error: unpack(reply[1]) }
        return this.link!.terminate()
    }
  }

  onExit(crash: ThreadCrashed | undefined): void {
    const { call } = this
    const failure = this.loadFailure ?? (crash && { error: crash })
    const begun = call?.sent === true && this.link!.hasBegun
    const starter = this.takeStarter()
    this.link = this.loadFailure = undefined

    if (starter !== undefined) {
      if (failure === undefined) starter.resolve(undefined)
      else starter.reject(failure.error)
    } else if (call?.stopped !== undefined) this.takeCall()?.reject(call.stopped.reason)
    else if (call !== undefined && (begun || call.restarted)) this.takeCall()?.reject(failure?.error)
    else {
      if (call !== undefined) this.restart(call)
      if (crash !== undefined) this.detach(() => Promise.reject(crash))
    }
    for (const onClosed of this.closers.splice(0)) onClosed()
  }

  private connect(): void {
    this.loaded = false
    this.tasks = 0
    try {
      this.link = new Link(this.settings, this)
    } catch (error) {
      ;(this.takeStarter() ?? this.takeCall())?.reject(error)
    }
  }

  private restart(call: Call): void {
    call.restarted = true
    call.sent = false
    this.connect()
  }

  /** What is moved to a thread that is about to crash cannot be sent again, so that thread is first made to hold still. */
  private prepare(call: Call): void {
    if (call.request.transfer === undefined) this.offer(call)
    else this.link!.send(["hold"])
  }

  private offer(call: Call): void {
    const { args, name, transfer } = call.request
    const link = this.link!
    let error = call.stopped?.reason
    if (call.stopped === undefined) {
      try {
        link.offer(name, args, transfer && transferList(transfer))
        call.sent = true
        return
      } catch (cause) {
        error = uncloneable(`The arguments of "${name}"`, cause)
      }
    }
    link.send(["release"])
    this.takeCall()?.reject(error)
  }

  private answered(): Waiter | undefined {
    if (++this.tasks >= this.settings.recycleAfter) this.link!.terminate()
    // The slot of a thread that is being killed is held until it is gone, whatever it still says.
    return this.usable || this.call?.stopped === undefined ? this.takeCall() : undefined
  }

  private takeCall(): Waiter | undefined {
    const { call } = this
    this.call = undefined
    call?.stopped?.killTimer.cancel()
    return call?.waiter
  }

  private takeStarter(): Waiter | undefined {
    const { starter } = this
    this.starter = undefined
    return starter
  }
}
