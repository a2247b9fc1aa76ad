import * as Exit from "effect/Exit"
import { constVoid } from "effect/Function"
import type { Waiter } from "../flight/sharedWork.ts"
import { Task } from "../task.ts"
import { ended, type Host, work } from "../work.ts"
import type { Item } from "./batch.ts"
import type { Collector } from "./collector.ts"

/**
 * Starts a load as a future, and hands that to `producer` once the input has room in the queue. A load that ends
 * before then gives its failure instead.
 */
export const submit = (
  collector: Collector,
  input: unknown,
  timeout: number,
  producer: Waiter & Pick<Host<unknown, unknown>, "context">,
): Task<unknown, unknown> => {
  let item: Item | undefined
  let unsubscribe = constVoid
  let told = false
  const tell = (): void => {
    if (told) return
    told = true
    unsubscribe()
    if (item?.batch !== undefined) producer.done(Exit.succeed(task))
    else task.await((refusal) => producer.done(refusal), producer.context)
  }
  const load = work<unknown, unknown>((host) => {
    // The batch may be answered before `enter` returns, and `tell` must know the item by then.
    collector.hold(() => (item = collector.enter(input, host)))
    if (item === undefined) return ended
    if (item.batch !== undefined) tell()
    else if (!told) unsubscribe = collector.whenAdmitted(item, tell)
    return item.exitFor(host)
  })
  const task: Task<unknown, unknown> = new Task(load, producer.context)
  task.peek(tell)
  task.limitWhole("timeout", timeout)
  task.begin()
  return task
}
