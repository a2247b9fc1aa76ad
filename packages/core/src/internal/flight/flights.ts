import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import { pipeArguments } from "effect/Pipeable"
import { Cancelled, Closed } from "../../Errors.ts"
import { disown } from "../base/context.ts"
import type { AnyEffect } from "../base/effects.ts"
import type { KeyMap } from "../base/keyMap.ts"
import { isTracing } from "../base/trace.ts"
import { type Link, WaitList } from "../base/waitList.ts"
import { currentRequest } from "../base/workerd.ts"
import { type AnyFuture, FiberFuture } from "../future/future.ts"
import { Closing, CurrentRun } from "./closing.ts"
import type { Conventions } from "./conventions.ts"
import { type SingleFlight, TypeId } from "./options.ts"
import { Shared, type Waiter } from "./shared.ts"
import { SharedSpan } from "./span.ts"
import { answer, type Provider } from "./wait.ts"

/** One run of the work for a key. */
export class Flight extends Shared implements Link<Flight> {
  readonly key: unknown
  future: AnyFuture | undefined = undefined
  span: SharedSpan | undefined = undefined
  previous: Flight | undefined = undefined
  next: Flight | undefined = undefined

  constructor(key: unknown) {
    super()
    this.key = key
  }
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
export class Flights implements SingleFlight, Provider<Flight> {
  private readonly conventions: Conventions
  private readonly label: Label
  /** The flight that a new caller of each key joins. */
  private readonly current: KeyMap<Flight>
  /** Those that have not ended, the forgotten and the stopping ones included. */
  private readonly running = new WaitList<Flight>()
  private closing: Closing | undefined = undefined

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
    if (this.closing !== undefined) return void waiter.fail(Cause.fail(new Closed({ what: this.label.what })))
    const found = fresh ? undefined : this.current.get(key)
    const flight = found ?? new Flight(this.conventions.stableKey(key))
    flight.add(waiter)
    if (found === undefined) this.start(flight, effect, disown(context))
    else found.span?.link(waiter)
    return flight
  }

  leave(flight: Flight, waiter: Waiter, reason: unknown, interruptor?: number): AnyFuture | undefined {
    if (!flight.remove(waiter)) return undefined
    this.retire(flight)
    flight.future!.stop(reason, "cancelled", interruptor)
    return flight.future
  }

  forget(key: unknown): void {
    this.current.delete(key)
  }

  /** Stops every flight but the one that asks, and gives the wait for them to end. */
  close(caller: Context.Context<never>): Effect.Effect<void> {
    const closing = (this.closing ??= new Closing())
    const flights = this.running.toArray()
    const own = flights.find((flight) => flight === Context.get(caller, CurrentRun))
    const reason = new Cancelled({ reason: `the ${this.label.what} was closed` })
    closing.callers.add(own)
    closing.check()
    for (const flight of flights) if (flight !== own) flight.future!.stop(reason)
    return closing.until(() =>
      own === undefined
        ? this.running.size === 0
        : this.running.toArray().every((flight) => closing.callers.has(flight)),
    )
  }

  private start(flight: Flight, effect: AnyEffect, context: Context.Context<never>): void {
    this.current.set(flight.key, flight)
    this.running.push(flight)
    if (isTracing(context))
      flight.span = new SharedSpan(context, this.label.span, this.label.attributes, flight.toArray())
    const request = currentRequest()?.watch((reason) => flight.future!.giveUp(reason))
    const future = (flight.future = new FiberFuture<unknown, unknown>(context, {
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
    future.start(flight.span?.around(effect) ?? effect, true, Context.add(context, CurrentRun, flight))
  }

  private retire(flight: Flight): void {
    if (this.current.get(flight.key) === flight) this.current.delete(flight.key)
  }
}
