/** What millrace's own packages need of each other. It is not for users, and may change in any release. */
export * as check from "./internal/check.ts"
export { errorClass } from "./internal/errorClass.ts"
export { reportUnhandled } from "./internal/report.ts"
