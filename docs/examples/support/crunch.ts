import { currentTask } from "@millrace/threads/worker"

const isPrime = (n: number): boolean => {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false
  return true
}

export function countPrimes(below: number): number {
  if (below < 0) throw Object.assign(new RangeError("The bound is negative"), { _tag: "BadBound", below })
  const task = currentTask()
  let count = 0
  for (let n = 2; n < below; n++) {
    task.throwIfCancelled()
    if (isPrime(n)) count++
    if (n === below / 2) task.progress("half way")
  }
  return count
}

export function invert(pixels: Uint8Array): Uint8Array {
  for (const [index, value] of pixels.entries()) pixels[index] = 255 - value
  currentTask().transfer(pixels)
  return pixels
}
