/** Turns many small loads into few calls of a batch function. */
import type * as Context from "effect/Context"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import { dual } from "effect/Function"
import { type Pipeable, pipeArguments } from "effect/Pipeable"
import type * as Scope from "effect/Scope"
import type { Cancelled, Closed, MissingResult } from "./Errors.ts"
import type { Future } from "./Future.ts"
import { Collector } from "./internal/batch/collector.ts"
import type { Limits, Options } from "./internal/batch/options.ts"
import type { AnyOptions } from "./internal/batch/settings.ts"
import { submit as submitTo } from "./internal/batch/submit.ts"
import * as check from "./internal/base/check.ts"
import type { Form } from "./internal/flight/form.ts"
import { gather, listOf } from "./internal/flight/gather.ts"
import { timed } from "./internal/flight/timed.ts"
import type { Timed } from "./internal/limits.ts"
import { Registry } from "./internal/base/registry.ts"
import { acquireShared } from "./internal/base/shared.ts"
import { ended, work } from "./internal/work.ts"
import type { BatcherStats } from "./shapes/batching.ts"

export type { BatchContext, Limits, Options, Results } from "./internal/batch/options.ts"

const TypeId = "~@millrace/core/Batcher"

/** Answers inputs `I` with values `A`, in batches. `E` is how a load can fail, given the options. */
export interface Batcher<in I, out A, out E = never> extends Pipeable {
  readonly [TypeId]: typeof TypeId
  readonly "~types"?: (input: I) => { readonly value: A; readonly error: E }
  /** The name in its options. */
  readonly name: string | undefined
}

/** How one caller waits. */
export interface LoadOptions {
  /** Limits the whole wait, for this caller alone. Default: no limit. */
  readonly timeout?: Duration.Input | undefined
}

/** How `close` treats accepted inputs. */
export interface CloseOptions {
  /** How long they may go on. Default: until they are answered. */
  readonly grace?: Duration.Input | undefined
}

/** Whether a value is a `Batcher`. */
export const isBatcher = (value: unknown): value is Batcher<never, unknown, unknown> => value instanceof Instance

/**
 * Makes a batcher, whose batches run in the caller's context. Closing the scope closes it: accepted inputs get
 * `grace`, the rest are cancelled, and the scope waits until the batches have stopped.
 */
export const make = <
  I,
  A,
  E = never,
  R = never,
  EOne = never,
  K = I,
  G = undefined,
  W = undefined,
  EPool = never,
  Fallback extends ((input: I) => unknown) | undefined = ((input: I) => never) | undefined,
>(
  options: Options<I, A, E, R, EOne, K, G, W, EPool> & { readonly whenMissing?: Fallback },
): Effect.Effect<Made<I, A, E | EOne | EPool, Fallback>, never, R | Scope.Scope> =>
  acquire((context) => new Instance(options as AnyOptions, context, "effect"))

/**
 * The one batcher of this name in the process: made if options are given and it does not exist, and otherwise found.
 * It runs in its first caller's context, and closes with the last scope that asked for it. It is a defect to ask for
 * a missing batcher by name alone, or for an existing one with other options.
 */
export const named: {
  <I = unknown, A = unknown, E = unknown>(name: string): Effect.Effect<Batcher<I, A, E>, never, Scope.Scope>
  <
    I,
    A,
    E = never,
    R = never,
    EOne = never,
    K = I,
    G = undefined,
    W = undefined,
    EPool = never,
    Fallback extends ((input: I) => unknown) | undefined = ((input: I) => never) | undefined,
  >(
    name: string,
    options: Omit<Options<I, A, E, R, EOne, K, G, W, EPool>, "name"> & { readonly whenMissing?: Fallback },
  ): Effect.Effect<Made<I, A, E | EOne | EPool, Fallback>, never, R | Scope.Scope>
} = (name: string, options?: object) =>
  acquire<never, never>((context) =>
    (names ??= new Registry("batcher")).get(name, options, (forget) => {
      const batcher = new Instance({ ...(options as AnyOptions), name }, context, "effect")
      batcher.onClose = forget
      return batcher
    }),
  )

/**
 * Waits for one input's result. A caller that is interrupted or times out leaves the others theirs. An input that
 * nobody waits for is not sent, and the last caller to leave a running batch interrupts it and waits until it stops.
 */
export const load: {
  <I, O extends LoadOptions = {}>(
    input: I,
    options?: O,
  ): <A, E>(self: Batcher<I, A, E>) => Effect.Effect<A, E | Closed | Cancelled | Timed<O>>
  <I, A, E, O extends LoadOptions = {}>(
    self: Batcher<I, A, E>,
    input: NoInfer<I>,
    options?: O,
  ): Effect.Effect<A, E | Closed | Cancelled | Timed<O>>
} = /* @__PURE__ */ dual(
  (args) => isBatcher(args[0]),
  (self: Instance, input: unknown, options?: LoadOptions) => timed(options, (host) => self.load(input, host)),
)

/** Waits for all the inputs, and gives each one's outcome, in their order. Equal keys among them are sent once. */
export const loadMany: {
  <I, O extends LoadOptions = {}>(
    inputs: Iterable<I>,
    options?: O,
  ): <A, E>(self: Batcher<I, A, E>) => Effect.Effect<Array<Exit.Exit<A, E | Cancelled>>, Closed | Timed<O>>
  <I, A, E, O extends LoadOptions = {}>(
    self: Batcher<I, A, E>,
    inputs: Iterable<NoInfer<I>>,
    options?: O,
  ): Effect.Effect<Array<Exit.Exit<A, E | Cancelled>>, Closed | Timed<O>>
} = /* @__PURE__ */ dual(
  (args) => isBatcher(args[0]),
  (self: Instance, inputs: Iterable<unknown>, options?: LoadOptions) =>
    timed(options, (host) => {
      const list = listOf("inputs", inputs)
      if (!self.closed) return self.hold(() => gather(list, (input, waiter) => self.load(input, waiter), host))
      host.done(self.refusal)
      return ended
    }),
)

/**
 * Waits only until the input has room in the `queue`, and gives the future of its result: this is how a producer gets
 * backpressure. From then on the load goes on until it is answered, or the future is cancelled.
 */
export const submit: {
  <I, O extends LoadOptions = {}>(
    input: I,
    options?: O,
  ): <A, E>(self: Batcher<I, A, E>) => Effect.Effect<Future<A, E | Timed<O>>, Closed | Timed<O>>
  <I, A, E, O extends LoadOptions = {}>(
    self: Batcher<I, A, E>,
    input: NoInfer<I>,
    options?: O,
  ): Effect.Effect<Future<A, E | Timed<O>>, Closed | Timed<O>>
} = /* @__PURE__ */ dual(
  (args) => isBatcher(args[0]),
  (self: Instance, input: unknown, options: LoadOptions = {}) =>
    work<unknown, unknown>((host) =>
      submitTo(self, input, check.millis("timeout", check.record("options", options).timeout, Infinity), host),
    ),
)

/** Sends the waiting batches now, or as soon as each has a slot. It does not wait for their results. */
export const flush = (self: AnyBatcher): Effect.Effect<void> => Effect.sync(() => instanceOf(self).flush())

/** Changes the given limits. They hold for every input that has not gone out. Running batches are left alone. */
export const configure: {
  (limits: Limits): (self: AnyBatcher) => Effect.Effect<void>
  (self: AnyBatcher, limits: Limits): Effect.Effect<void>
} = /* @__PURE__ */ dual(2, (self: AnyBatcher, limits: Limits) => Effect.sync(() => instanceOf(self).configure(limits)))

/**
 * Stops accepting inputs, sends the pending ones, and waits until the last batch has ended. After `grace` (default: no
 * limit) the rest are cancelled. From a batch function, it spares that batch and does not wait for it.
 */
export const close: {
  (options?: CloseOptions): (self: AnyBatcher) => Effect.Effect<void>
  (self: AnyBatcher, options?: CloseOptions): Effect.Effect<void>
} = /* @__PURE__ */ dual(
  (args) => isBatcher(args[0]),
  (self: Instance, options: CloseOptions = {}) =>
    Effect.withFiber((fiber) =>
      self.close(check.millis("grace", check.record("options", options).grace, Infinity), fiber.context),
    ),
)

/** The batcher's levels and totals. */
export const stats = (self: AnyBatcher): Effect.Effect<BatcherStats> => Effect.sync(() => instanceOf(self).stats())

/**
 * `make` outside a fiber: the caller must close the batcher. Throws for a bad option. In the `"promise"` form, keys
 * compare as in a `Map`, and it is an `Error` among the results that fails its input.
 */
export const makeUnsafe = <I, A, R = never, K = I, G = undefined, W = undefined>(
  options: Options<I, A, unknown, R, unknown, K, G, W, unknown>,
  context: Context.Context<R>,
  form: Form = "effect",
): Batcher<I, A, unknown> => new Instance(options as AnyOptions, context, form)

/** `load` outside a fiber, for a caller that never gives up. The promise rejects with the error or the defect. */
export const loadUnsafe = <I, A, E>(self: Batcher<I, A, E>, input: NoInfer<I>): Promise<A> =>
  instanceOf(self).promise(input) as Promise<A>

type AnyBatcher = Batcher<never, unknown, unknown>

/** A batcher whose `whenMissing` has the type `Fallback`. */
type Made<I, A, E, Fallback> = Batcher<
  I,
  A | (Fallback extends (input: never) => infer B ? B : never),
  E | (undefined extends Fallback ? MissingResult : never)
>

class Instance extends Collector implements Batcher<unknown, never> {
  get [TypeId](): typeof TypeId {
    return TypeId
  }

  get name(): string | undefined {
    return this.settings.name
  }

  pipe(): never {
    return pipeArguments(this, arguments) as never
  }
}

let names: Registry<Instance> | undefined

const instanceOf = (self: AnyBatcher): Instance =>
  self instanceof Instance ? self : check.refuse("self", "a batcher", self)

const acquire = <B, R>(find: (context: Context.Context<R>) => Instance): Effect.Effect<B, never, R | Scope.Scope> =>
  acquireShared(find, (batcher) => {
    batcher.onClose?.()
    return close(batcher, { grace: batcher.settings.grace })
  }) as Effect.Effect<B, never, R | Scope.Scope>
