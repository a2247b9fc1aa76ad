import { show } from "../base/check.ts"
import { isError } from "../base/isError.ts"

/** Whatever was thrown, in words. It never throws. */
export const describe = (error: unknown): string =>
  isError(error) ? error.message || error.name : typeof error === "string" ? error : show(error)
