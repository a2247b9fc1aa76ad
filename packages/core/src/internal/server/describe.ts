import { show } from "../base/check.ts"

/** Whatever was thrown, in words. It never throws. */
export const describe = (error: unknown): string =>
  error instanceof Error ? error.message || error.name : typeof error === "string" ? error : show(error)
