import * as Duration from "effect/Duration"
import * as check from "./check.ts"

/**
 * A pause that the user's function has computed. One below zero, as from a date in the past, is no pause. NaN, as from
 * a missing header, is no answer, like `undefined` and `null`.
 */
export const computedMillis = (option: string, value: unknown): number | undefined => {
  if (value === undefined || value === null || Number.isNaN(value)) return undefined
  if (typeof value === "number") return Math.max(0, value)
  const duration = Duration.fromInput(value as Duration.Input)
  return duration._tag === "Some" && Duration.isNegative(duration.value) ? 0 : check.millis(option, value)
}
