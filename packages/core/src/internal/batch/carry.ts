/** Services that travel with a load, from its caller's context to its batch's. */
import * as Context from "effect/Context"
import { isObjectKeyword } from "effect/Predicate"
import * as check from "../base/check.ts"

export type Carry = ReadonlyArray<Context.Key<unknown, unknown>>

/** One caller's services, in the order of the keys. */
export type Services = ReadonlyArray<unknown>

export const checkCarry = (carry: Carry | undefined): Carry | undefined => {
  if (carry === undefined) return undefined
  if (!Array.isArray(carry)) check.refuse("carry", "an array of service keys", carry)
  return carry.map((key) => (Context.isKey(key) ? key : check.refuse("Each of carry", "a service key", key)))
}

/** What a caller carries, or `undefined` if it has none of the services. */
export const carriedBy = (carry: Carry | undefined, caller: Context.Context<never>): Services | undefined => {
  const services = carry?.map((key) => Context.getOrUndefined(caller, key))
  return services?.some((service) => service !== undefined) ? services : undefined
}

export const withCarried = (
  context: Context.Context<never>,
  carry: Carry | undefined,
  services: Services | undefined,
): Context.Context<never> =>
  services?.reduce<Context.Context<never>>(
    (sum, service, index) => (service === undefined ? sum : Context.add(sum, carry![index]!, service)),
    context,
  ) ?? context

const tokens = /* @__PURE__ */ new WeakMap<object, object>()

/** Functions compare by reference, so one stands for each object. */
const tokenOf = (service: unknown): unknown => {
  if (!isObjectKeyword(service)) return service
  if (!tokens.has(service)) tokens.set(service, () => {})
  return tokens.get(service)
}

/** A key that is equal to another only if their groups are equal and their services are the same objects. */
export const groupKey = (group: unknown, services: Services): unknown => [groupKey, group, ...services.map(tokenOf)]
