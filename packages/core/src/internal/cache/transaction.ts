import * as Effect from "effect/Effect"
import { constVoid } from "effect/Function"
import * as Option from "effect/Option"
import { isPromiseLike } from "effect/Predicate"
import * as check from "../base/check.ts"
import { type Form, keyMap } from "../flight/form.ts"
import type { SetOptions } from "./options.ts"
import type { Store } from "./store.ts"

/** The cache as the body of a transaction sees it: as it was when the body began, with the body's own writes. */
export interface Transaction<in K, in out V> {
  get(this: void, key: K): Option.Option<V>
  has(this: void, key: K): boolean
  set(this: void, key: K, value: V, options?: SetOptions): void
  /** Says whether there was an entry. */
  delete(this: void, key: K): boolean
}

/** Where the writes of a transaction go. */
export interface Target {
  readonly store: Store
  readonly form: Form
  put(key: unknown, value: unknown, ttl: number): void
  drop(key: unknown): boolean
}

const refuseAsync = (got: string): never => {
  throw new TypeError(`The body of a transaction must be synchronous, but it returned ${got}`)
}

/** Runs `body` against a draft. Only if it returns are its steps, reads included, played on the cache in their order. */
export const transact = <A>(target: Target, body: (transaction: Transaction<unknown, unknown>) => A): A => {
  check.callable("body", body)
  const { store } = target
  const now = store.now()
  const draft = keyMap<Option.Option<unknown>>(target.form)
  const steps: Array<() => unknown> = []
  let open = true

  const see = (key: unknown): Option.Option<unknown> => {
    if (!open) throw new TypeError("A transaction must be used inside its body, but this one has ended")
    const entry = store.peek(key)
    return (
      draft.get(key) ?? (entry !== undefined && store.isLive(entry, now) ? Option.some(entry.value) : Option.none())
    )
  }
  const countRead = (key: unknown, found: boolean): void => {
    const entry = store.peek(key)
    if (found && entry !== undefined) store.use(entry)
    else store[found ? "hits" : "misses"]++
  }
  const transaction: Transaction<unknown, unknown> = {
    get(key) {
      const value = see(key)
      steps.push(() => countRead(key, Option.isSome(value)))
      return value
    },
    has: (key) => Option.isSome(see(key)),
    set(key, value, options) {
      see(key)
      const ttl = store.ttlOf(options)
      draft.set(key, ttl === 0 ? Option.none() : Option.some(value))
      steps.push(() => target.put(key, value, ttl))
    },
    delete(key) {
      const found = Option.isSome(see(key))
      draft.set(key, Option.none())
      steps.push(() => target.drop(key))
      return found
    },
  }

  let result: A
  try {
    result = body(transaction)
  } finally {
    open = false
  }
  if (isPromiseLike(result)) {
    // It is likely to reject when it next uses the transaction, and the refusal already says why.
    result.then(undefined, constVoid)
    refuseAsync("a promise")
  }
  if (Effect.isEffect(result)) refuseAsync("an effect")
  if (Object.prototype.toString.call(result).endsWith("Generator]")) refuseAsync("a generator")
  for (const step of steps) step()
  return result
}
