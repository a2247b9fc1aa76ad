/**
 * What millrace's other Promise entries need of this one. It is not for users, and may change in any release.
 * Each of them is bundled with its own copy of Effect, so nothing here may take or give a value of Effect's.
 */
import * as runtime from "./internal/runtime.ts"

/** Hands an error that has no caller to the handler of `onUnhandled`. */
export const reportUnhandled: (error: unknown) => void = runtime.reportUnhandled
