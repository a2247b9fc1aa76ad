import assert from "node:assert/strict"
import type { Contender } from "./row.ts"

export const limit = 64

export const trivial = async (index: number): Promise<number> => index

/** A contender that must turn the numbers from 0 into the same numbers, in order. */
export const indices = (
  name: string,
  role: Contender["role"],
  open: () => Promise<(items: Array<number>) => Promise<ReadonlyArray<number>>>,
): Contender => ({
  name,
  role,
  async prepare(size) {
    const run = await open()
    const items = Array.from({ length: size }, (_, index) => index)
    let results: ReadonlyArray<number> = []
    return {
      run: async () => void (results = await run(items)),
      check: () => assert(results.length === size && results.every((value, index) => value === index)),
    }
  },
})

/** Offers every task at once, and waits for them all. */
export const flood = (
  name: string,
  role: Contender["role"],
  open: () => Promise<(task: () => Promise<number>, index: number) => Promise<number>>,
): Contender =>
  indices(name, role, async () => {
    const run = await open()
    return (items) => Promise.all(items.map((index) => run(async () => index, index)))
  })
