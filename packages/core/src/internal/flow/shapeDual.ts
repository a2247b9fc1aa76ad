import * as Effect from "effect/Effect"
import * as Effectable from "effect/Effectable"
import type { AnyEffect } from "../base/effects.ts"
import type { Options } from "./options.ts"
import { isList, isRecord } from "./run.ts"

type Shape = Iterable<AnyEffect> | Readonly<Record<string, AnyEffect>>

/**
 * `dual` for a function of a list or a record of tasks. An empty object alone may be a record that happens to have no
 * tasks, or the options of a call in a pipe. So what it gives is both an effect and a function.
 */
export const shapeDual = (body: (tasks: Shape, options?: Options) => AnyEffect): never =>
  ((...args: [unknown?, Options?]) => {
    const [first, options] = args
    const values = isRecord(first) ? Object.values(first) : undefined
    if (args.length > 1 || isList(first) || values?.some(Effect.isEffect)) return body(first as Shape, options)
    const piped = (tasks: Shape): AnyEffect => body(tasks, first as Options)
    if (values?.length !== 0) return piped
    return Object.assign(piped, Effectable.Prototype({ label: "Flow", evaluate: () => body({}) }))
  }) as never
