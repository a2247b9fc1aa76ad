import type { Batcher, Future, KvCache, SingleFlight, SlotServer, TaskGroup, TaskPool } from "@millrace/core"
import type { Effect, Stream } from "effect"

export type Is<A, E = never, R = never> = Effect.Effect<A, E, R>

export declare const task: Is<string, "down", "Db">
export declare const lookUp: (id: number) => Is<string, "down", "Db">
export declare const lookUpAll: (ids: Array<number>) => Is<Map<number, string>, "down", "Db">
export declare const ids: Stream.Stream<number, "io", "Files">
export declare const log: (value: unknown) => Is<void, "unlogged", "Log">
export declare const connect: Is<{ readonly socket: number }, "refused", "Net">

export declare const pool: TaskPool.TaskPool
export declare const future: Future.Future<string, "down">
export declare const group: TaskGroup.TaskGroup<string, "down">
export declare const batcher: Batcher.Batcher<number, string, "down">
export declare const cache: KvCache.KvCache<number, string, "down">
export declare const flight: SingleFlight.SingleFlight<number>
export declare const server: SlotServer.SlotServer
export declare const handler: SlotServer.Options["handler"]

/** The services of an effect or a stream, in a tuple so that `never` can be compared. */
export declare const servicesOf: <R>(self: Is<unknown, unknown, R> | Stream.Stream<unknown, unknown, R>) => [R]
