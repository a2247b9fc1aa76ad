import type * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { hasProperty } from "effect/Predicate"
import * as Pull from "effect/Pull"
import * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import * as check from "../check.ts"
import { Task } from "../task.ts"

/** Where items come from. What an iterator throws is a defect. */
export type Items<I, E = never, R = never> = Iterable<I> | AsyncIterable<I> | Stream.Stream<I, E, R>

/** The source has no item now. It wakes its reader when that may have changed. */
export const none: unique symbol = Symbol("none")

/** A source of items that reads no further than it is asked to. */
export interface Source<I> {
  /** The number of items, if it is known before the end. */
  readonly total: number | undefined
  /** Set once there is no further item: a success, or why the source broke. */
  readonly end: Exit.Exit<void, unknown> | undefined
  /** May throw. */
  next(): I | typeof none
  /** Called once, at the end or before it. Gives what must still be done to release the source. */
  close(reason: unknown): Effect.Effect<unknown> | undefined
}

/** The numbers from 0, up to a count that may change. */
export class Counter implements Source<number> {
  private index = 0
  private readonly count: () => number

  constructor(count: () => number) {
    this.count = count
  }

  get total(): number | undefined {
    return this.count() === Infinity ? undefined : this.count()
  }

  get end(): Exit.Exit<void> | undefined {
    return this.index < this.count() ? undefined : Exit.void
  }

  next(): number {
    return this.index++
  }

  close(): undefined {}
}

class ArraySource<I> implements Source<I> {
  private index = 0
  private readonly items: ReadonlyArray<I>

  constructor(items: ReadonlyArray<I>) {
    this.items = items
  }

  get total(): number {
    return this.items.length
  }

  get end(): Exit.Exit<void> | undefined {
    return this.index < this.items.length ? undefined : Exit.void
  }

  next(): I {
    return this.items[this.index++]!
  }

  close(): undefined {}
}

class IteratorSource<I> implements Source<I> {
  readonly total: number | undefined
  end: Exit.Exit<void> | undefined = undefined
  private readonly iterator: Iterator<I>

  constructor(items: Iterable<I>) {
    this.total = items instanceof Set || items instanceof Map ? items.size : undefined
    this.iterator = items[Symbol.iterator]()
  }

  next(): I | typeof none {
    try {
      const step = this.iterator.next()
      if (step.done !== true) return step.value
      this.end = Exit.void
    } catch (defect) {
      this.end = Exit.die(defect)
    }
    return none
  }

  close(): Effect.Effect<unknown> | undefined {
    return this.end === undefined ? Effect.sync(() => this.iterator.return?.()) : undefined
  }
}

/** A source whose items arrive later, a chunk at a time. At most one read is under way. */
abstract class SlowSource<I> implements Source<I> {
  readonly total = undefined
  end: Exit.Exit<void, unknown> | undefined = undefined
  protected reading = false
  private chunk: ReadonlyArray<I> = []
  private index = 0
  private readonly wake: () => void

  constructor(wake: () => void) {
    this.wake = wake
  }

  next(): I | typeof none {
    if (this.index === this.chunk.length && !this.reading) {
      this.reading = true
      this.read()
    }
    return this.index < this.chunk.length ? this.chunk[this.index++]! : none
  }

  abstract close(reason: unknown): Effect.Effect<unknown> | undefined

  /** Must lead to one call of `arrive`. */
  protected abstract read(): void

  protected arrive(chunk: ReadonlyArray<I>, end?: Exit.Exit<void, unknown>): void {
    this.reading = false
    this.chunk = chunk
    this.index = 0
    this.end = end
    this.wake()
  }
}

class AsyncIteratorSource<I> extends SlowSource<I> {
  private readonly iterator: AsyncIterator<I>

  constructor(items: AsyncIterable<I>, wake: () => void) {
    super(wake)
    this.iterator = items[Symbol.asyncIterator]()
  }

  close(): Effect.Effect<unknown> | undefined {
    if (this.end !== undefined) return undefined
    const finish = async (): Promise<unknown> => this.iterator.return?.()
    // A generator takes `return` only after the pending `next`, which may never come.
    return this.reading ? Effect.sync(() => void finish().catch(() => {})) : Effect.promise(finish)
  }

  protected read(): void {
    const onStep = (step: IteratorResult<I>): void => {
      if (typeof step !== "object" || step === null) onDefect(new TypeError(`An iterator gave ${check.show(step)}`))
      else if (step.done === true) this.arrive([], Exit.void)
      else this.arrive([step.value])
    }
    const onDefect = (defect: unknown): void => this.arrive([], Exit.die(defect))
    Promise.resolve(this.iterator.next()).then(onStep, onDefect)
  }
}

class StreamSource<I> extends SlowSource<I> {
  private readonly scope = Scope.makeUnsafe()
  private readonly context: Context.Context<never>
  private pull: Effect.Effect<ReadonlyArray<I>, unknown, unknown>
  private reader: Task<ReadonlyArray<I>, unknown> | undefined = undefined

  constructor(stream: Stream.Stream<I, unknown, unknown>, context: Context.Context<never>, wake: () => void) {
    super(wake)
    this.context = context
    this.pull = Effect.flatMap(Scope.provide(Stream.toPull(stream), this.scope), (pull) => (this.pull = pull))
  }

  close(reason: unknown): Effect.Effect<unknown> {
    const reader = this.reader
    reader?.stop(reason)
    return Effect.andThen(Effect.exit(reader ?? Effect.void), Scope.close(this.scope, this.end ?? Exit.interrupt()))
  }

  protected read(): void {
    this.reader = new Task(this.pull, this.context, {
      onSettled: (exit) =>
        exit._tag === "Success"
          ? this.arrive(exit.value)
          : this.arrive([], Pull.isDoneCause(exit.cause) ? Exit.void : Exit.failCause(exit.cause)),
    })
    this.reader.begin()
  }
}

/** Opens `items` for reading. Throws if they are of no kind that has items. */
export const open = <I>(
  items: Items<I, unknown, unknown>,
  context: Context.Context<never>,
  wake: () => void,
): Source<I> => {
  if (Array.isArray(items)) return new ArraySource<I>(items)
  if (Stream.isStream(items)) return new StreamSource(items as Stream.Stream<I, unknown, unknown>, context, wake)
  if (hasProperty(items, Symbol.asyncIterator)) return new AsyncIteratorSource(items as AsyncIterable<I>, wake)
  const iterable = typeof items === "string" || (hasProperty(items, Symbol.iterator) && !Effect.isEffect(items))
  return iterable ? new IteratorSource(items) : check.refuse("items", "an iterable or an async iterable", items)
}
