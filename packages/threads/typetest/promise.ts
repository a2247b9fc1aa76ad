import { type Future, sizer } from "@millrace/promise"
import {
  createThreadPool,
  type TaskName,
  ThreadCrashed,
  type ThreadPoolOptions,
  type ThreadRunOptions,
} from "@millrace/threads/promise"
import { expectTypeOf } from "vitest"
import type { Work } from "./work.ts"

declare const module: URL
const pool = createThreadPool<Work>({ module, size: sizer.every(1000, () => 2) })

expectTypeOf<TaskName<Work>>().toEqualTypeOf<"add" | "greet">()
expectTypeOf(pool.run("add", [1, 2])).toEqualTypeOf<Promise<number>>()
expectTypeOf(pool.run("greet", ["Ada"], { onProgress: (share: number) => share })).toEqualTypeOf<Promise<string>>()
expectTypeOf(pool.submit("greet", ["Ada", true])).toEqualTypeOf<Promise<Future<string>>>()
expectTypeOf(pool.wrap("add")(1, 2)).toEqualTypeOf<Promise<number>>()
expectTypeOf(createThreadPool({ module }).run("anything", [1, "2"])).toEqualTypeOf<Promise<unknown>>()

declare const error: unknown
if (error instanceof ThreadCrashed) expectTypeOf(error.exitCode).toEqualTypeOf<number>()

// @ts-expect-error -- not exported
void pool.run("subtract", [1, 2])
// @ts-expect-error -- not a function
void pool.run("version", [])
// @ts-expect-error -- an argument is missing
void pool.run("add", [1])
// @ts-expect-error -- an argument has the wrong type
void pool.wrap("add")(1, "2")
// @ts-expect-error -- the workers are the threads
createThreadPool({ module, worker: { create: () => 1 } })
// @ts-expect-error -- misspelt
createThreadPool<Work>({ module, idelTimeout: 1 })
// @ts-expect-error -- misspelt
void pool.run("add", [1, 2], { timeout: 1, priorty: 1 })
// @ts-expect-error -- misspelt
void pool.submit("add", [1, 2], { timeout: 1, priorty: 1 })
// @ts-expect-error -- misspelt
pool.wrap("add", { timeout: 1, priorty: 1 })

const options: ThreadPoolOptions = { module }
const runOptions: ThreadRunOptions = { timeout: 1 }
const results = Promise.all([
  createThreadPool<Work>(options).run("add", [1, 2], runOptions),
  pool.run("greet", ["Ada"]),
])
expectTypeOf(results).toEqualTypeOf<Promise<[number, string]>>()
// @ts-expect-error -- misspelt
void createThreadPool({ module, quotas: [{ limit: 1, pre: 2 }] })
// @ts-expect-error -- misspelt
void pool.close({ grace: 1, timout: 2 })
