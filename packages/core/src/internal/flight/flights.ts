import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import { pipeArguments } from "effect/Pipeable"
import { Cancelled, Closed } from "../../Errors.ts"
import { disown } from "../base/context.ts"
import { Drain, untilDrained } from "../base/drain.ts"
import type { AnyEffect, AnyFiber } from "../base/effects.ts"
import * as keepAlive from "../base/keepAlive.ts"
import type { KeyMap } from "../base/keyMap.ts"
import { isTracing } from "../base/trace.ts"
import { type Link, WaitList } from "../base/waitList.ts"
import { currentRequest } from "../base/workerd.ts"
import { withParent } from "../execution/parentage.ts"
import { type AnyFuture, FutureImpl } from "../future/future.ts"
import { CurrentRun } from "./currentRun.ts"
import type { Conventions } from "./conventions.ts"
import { type SingleFlight, TypeId } from "./options.ts"
import { addWaiter, removeWaiter, type Shared, type Waiter } from "./shared.ts"
import { SharedSpan } from "./span.ts"
import { answer, type Sharer, refuse } from "./wait.ts"

/** One run of the work for a key. */
export interface Flight extends Shared, Link<Flight> {
  readonly key: unknown
  future?: AnyFuture
  readonly span: SharedSpan | undefined
}

/** How errors and spans name shared work. */
export interface Label {
  /** A noun, such as `"cache"`. */
  readonly what: string
  readonly span: string
  readonly attributes: Record<string, unknown>
}

const singleFlight: Label = { what: "single flight", span: "millrace.flight", attributes: {} }

/** Runs work by key, each run on a fiber of its own. */
export class Flights implements SingleFlight, Sharer<Flight> {
  private readonly conventions: Conventions
  private readonly label: Label
  /** The flight that a new caller of each key joins. */
  private readonly current: KeyMap<Flight>
  /** Those that have not ended, the forgotten and the stopping ones included. */
  private readonly running = new WaitList<Flight>()
  private closing: Drain<Flight> | undefined = undefined

  constructor(conventions: Conventions, label: Label = singleFlight) {
    this.conventions = conventions
    this.label = label
    this.current = conventions.keyMap()
  }

  get [TypeId](): typeof TypeId {
    return TypeId
  }

  pipe(): never {
    return pipeArguments(this, arguments) as never
  }

  /** Has `waiter` join the key's flight. If there is none, or with `fresh`, starts `effect` in `context`. */
  run(
    key: unknown,
    effect: AnyEffect,
    fresh: boolean,
    waiter: Waiter,
    context: Context.Context<never> = waiter.context,
  ): Flight | undefined {
    if (this.closing !== undefined) return refuse(waiter, new Closed({ what: this.label.what }))
    const found = fresh ? undefined : this.current.get(key)
    if (found === undefined) return this.start(this.conventions.stableKey(key), effect, waiter, disown(context))
    addWaiter(found, waiter)
    keepAlive.join()
    found.span?.link(waiter)
    return found
  }

  leave(flight: Flight, waiter: Waiter, reason: unknown, by?: AnyFiber): AnyFuture | undefined {
    if (!removeWaiter(flight, waiter)) return undefined
    this.retire(flight)
    flight.future!.stop(reason, "cancelled", by)
    return flight.future
  }

  fiberOf(flight: Flight): AnyFiber | undefined {
    return flight.future!.fiber
  }

  forget(key: unknown): void {
    this.current.delete(key)
  }

  /** Stops every flight but the one that asks, and gives the wait for them to end. */
  close(caller: Context.Context<never>): Effect.Effect<void> {
    const closing = (this.closing ??= new Drain())
    const flights = this.running.toArray()
    const own = flights.find((flight) => flight === Context.get(caller, CurrentRun))
    const reason = new Cancelled({ reason: `the ${this.label.what} was closed` })
    for (const flight of flights) if (flight !== own) flight.future!.stop(reason)
    return untilDrained(closing, own, (excused) => this.running.size === excused.size)
  }

  private start(key: unknown, effect: AnyEffect, first: Waiter, context: Context.Context<never>): Flight {
    const { attributes, span: name } = this.label
    const span = isTracing(context) ? new SharedSpan(context, name, attributes, [first]) : undefined
    const flight: Flight = { first, later: undefined, key, span, previous: undefined, next: undefined }
    this.current.set(key, flight)
    this.running.push(flight)
    const request = currentRequest()?.watch((reason) => flight.future!.giveUp(reason))
    const own = Context.add(withParent(context, Fiber.getCurrent()), CurrentRun, flight)
    const future = (flight.future = new FutureImpl<unknown, unknown>(own, {
      onSettled: (exit) => {
        this.retire(flight)
        flight.span?.end(exit)
        answer(flight, exit)
      },
      onEnded: () => {
        request?.unwatch()
        this.running.remove(flight)
        this.closing?.check()
      },
    }))
    future.start(flight.span?.around(effect) ?? effect)
    return flight
  }

  private retire(flight: Flight): void {
    if (this.current.get(flight.key) === flight) this.current.delete(flight.key)
  }
}
