import { type Closed, TaskGroup } from "@millrace/core"
import { Effect } from "effect"

const links: Record<string, Array<string>> = { home: ["about", "blog"], blog: ["post"] }

const program = Effect.gen(function* () {
  const group = yield* TaskGroup.make<string, Closed | "gone">()({ concurrency: 2, taskTimeout: "10 seconds" })

  const visit = (page: string): Effect.Effect<unknown, Closed> =>
    TaskGroup.add(group, Effect.as(Effect.forEach(links[page] ?? [], visit), page))
  yield* visit("home")
  console.log(yield* TaskGroup.wait(group))

  // The group is empty again, and ready for another round.
  yield* TaskGroup.add(group, Effect.fail("gone" as const))
  console.log((yield* TaskGroup.settle(group)).map(({ _tag }) => _tag))
})

await Effect.runPromise(Effect.scoped(program))
// Output:
// [ 'home', 'about', 'blog', 'post' ]
// [ 'Failure' ]
