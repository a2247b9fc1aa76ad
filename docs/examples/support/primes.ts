// Runs on threads. `ranges` is for the main thread.
import { currentTask } from "@millrace/threads/worker"

/** The numbers from `from`, up to but not including `to`. */
export type Range = readonly [from: number, to: number]

/** Cuts the numbers below `limit` into ranges of `width`. */
export const ranges = (limit: number, width: number): Array<Range> =>
  Array.from({ length: Math.ceil(limit / width) }, (_, index) => [index * width, Math.min((index + 1) * width, limit)])

const segment = 1 << 17

const primesUpTo = (limit: number): Array<number> => {
  const composite = new Uint8Array(limit + 1)
  const primes: Array<number> = []
  for (let n = 2; n <= limit; n++) {
    if (composite[n]) continue
    primes.push(n)
    for (let multiple = n * n; multiple <= limit; multiple += n) composite[multiple] = 1
  }
  return primes
}

/** Counts the primes in a range with a segmented sieve. Once cancelled, it stops within a segment. */
export const countPrimes = (from: number, to: number): number => {
  const task = currentTask()
  const factors = primesUpTo(Math.floor(Math.sqrt(to)))
  const composite = new Uint8Array(segment)
  let count = 0
  for (let low = Math.max(from, 2); low < to; low += segment) {
    task.throwIfCancelled()
    const length = Math.min(segment, to - low)
    composite.fill(0)
    for (const factor of factors) {
      const first = Math.max(factor, Math.ceil(low / factor)) * factor - low
      if (first < length) for (let at = first | 0; at < length; at += factor) composite[at] = 1
    }
    for (let at = 0; at < length; at++) count += 1 - composite[at]!
  }
  return count
}
