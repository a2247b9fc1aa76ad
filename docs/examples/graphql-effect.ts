// Serves a GraphQL query for 1,000 posts with their authors from SQLite, without a batcher and with one.
import { Batcher } from "@millrace/core"
import { Console, Effect, FiberSet } from "effect"
import { queryPosts, selectAuthors } from "./support/blog.ts"

const program = Effect.gen(function* () {
  const naive = yield* Effect.promise(() => queryPosts((id) => selectAuthors([id]).get(id)))

  const authors = yield* Batcher.make({ run: (ids: Array<number>) => Effect.sync(() => selectAuthors(ids)) })
  const runPromise = yield* FiberSet.makeRuntimePromise()
  const batched = yield* Effect.promise(() => queryPosts((id) => runPromise(Batcher.load(authors, id))))

  yield* Console.log(`Without the batcher: ${naive.posts} posts, ${naive.statements} SQL statements`)
  yield* Console.log(`With the batcher: ${batched.posts} posts, ${batched.statements} SQL statements`)
  yield* Console.log(`The same answer: ${naive.json === batched.json}`)
})

await Effect.runPromise(Effect.scoped(program))

// Output:
// Without the batcher: 1000 posts, 1001 SQL statements
// With the batcher: 1000 posts, 4 SQL statements
// The same answer: true
