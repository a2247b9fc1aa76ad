import * as Fiber from "effect/Fiber"
import * as Random from "effect/Random"

/** A number from 0 to 1, from the `Random` of the fiber that is running, if one is. */
const random = (): number => Fiber.getCurrent()?.getRef(Random.Random).nextDoubleUnsafe() ?? Math.random()

/** The pause after `attempt`, in milliseconds. */
export const exponentialPause = (attempt: number, initial = 100, factor = 2, max = 30_000, jitter = true): number =>
  // The power overflows to Infinity, and zero times that is NaN.
  Math.min(max, initial && initial * factor ** (attempt - 1)) * (jitter ? 1 - random() / 2 : 1)
