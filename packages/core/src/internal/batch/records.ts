/** What a batcher's ledger keeps. */
import { type Link, WaitList } from "../base/waitList.ts"
import type { RequestHandle } from "../base/workerd.ts"
import type { Index } from "../flight/conventions.ts"
import type { Shared } from "../flight/shared.ts"
import type { SharedSpan } from "../flight/span.ts"
import type { AnyFuture } from "../future/future.ts"
import type { Services } from "./carry.ts"

/** The inputs that may share a batch. It exists while one of them can be joined. */
export interface Group {
  readonly key: unknown
  /** What `groupBy` gave. */
  readonly name: unknown
  readonly services: Services | undefined
  /** The batch that takes its next input. */
  open: Batch | undefined
  /** The inputs that a new caller can join, by key. */
  readonly items: Index<Item>
}

/** One distinct input, with everyone who asked for it. */
export interface Item extends Shared, Link<Item> {
  readonly group: Group
  readonly input: unknown
  readonly key: unknown
  readonly weight: number
  /** It has none while it waits for room in the queue. */
  batch: Batch | undefined
  /** In workerd, the request of its latest caller. */
  request?: RequestHandle
}

/**
 * It takes inputs until it runs.
 *
 * - `filling`: waits for more inputs.
 * - `due`: waits for a slot of the batcher.
 * - `starting`: has one, and may wait for a pool's.
 * - `running`: the batch function has it.
 * - `over`: answered, abandoned or packed anew.
 */
export type Stage = "filling" | "due" | "starting" | "running" | "over"

/** The inputs of one call of the batch function. */
export interface Batch extends Link<Batch> {
  readonly group: Group
  /** When its first input came. */
  readonly since: number
  readonly items: WaitList<Item>
  stage: Stage
  weight: number
  /** While it runs, how many of its items nobody waits for. */
  deserted: number
  /** The array that the batch function was given. */
  inputs: Array<unknown> | undefined
  /** It has this from when it has a slot. */
  work: AnyFuture | undefined
  span: SharedSpan | undefined
}

export const newBatch = (group: Group, since: number): Batch => ({
  previous: undefined,
  next: undefined,
  group,
  since,
  items: new WaitList(),
  stage: "filling",
  weight: 0,
  deserted: 0,
  inputs: undefined,
  work: undefined,
  span: undefined,
})
