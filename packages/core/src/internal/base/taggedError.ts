import * as Data from "effect/Data"

/** Makes `console.error` show the class's errors with their message and stack. Effect's own show only their fields. */
export const printAsError = <C extends { readonly prototype: object }>(Class: C): C => {
  Object.defineProperty(Class.prototype, Symbol.for("nodejs.util.inspect.custom"), { value: undefined, writable: true })
  return Class
}

/** `Data.TaggedError`, for errors that print as any other `Error` does. */
export const taggedError: typeof Data.TaggedError = (tag) => printAsError(Data.TaggedError(tag))
