import { check, warnOfUnknown } from "@millrace/core/private"
import type { WhenDown } from "../shapes.ts"
import { longest } from "./wire.ts"

/** A store's options, checked, and the times that follow from its lease. */
export interface Settings {
  readonly prefix: string
  readonly lease: number
  readonly whenDown: WhenDown
  /** How long Redis may take to answer. */
  readonly timeout: number
  /** See `Header`. */
  readonly check: number
  /** See `Header`. */
  readonly grace: number
}

const toWhenDown = (value: unknown = "wait"): WhenDown => {
  if (value === "wait" || value === "reject") return value
  if (typeof value !== "object" || value === null) {
    return check.refuse("whenDown", '"wait", "reject" or { share }', value, "string")
  }
  const { share } = value as { readonly share?: unknown }
  return typeof share === "number" && share > 0 && share <= 1
    ? { share }
    : check.refuse("whenDown.share", "a number above 0, and 1 at most", share, "number")
}

export const toSettings = (options: { prefix?: unknown; lease?: unknown; whenDown?: unknown }): Settings => {
  const { prefix = "millrace", whenDown } = check.record("options", options)
  warnOfUnknown(options, ["prefix", "lease", "whenDown"])
  const lease = check.millis("lease", options.lease, 30_000)
  // A shorter one is most likely meant as seconds, and could not be renewed in time.
  if (lease < 100) check.refuse("lease", "100 milliseconds or more", lease, "number")
  return {
    prefix: check.text("prefix", prefix),
    lease: Math.min(lease, longest),
    whenDown: toWhenDown(whenDown),
    timeout: Math.min(lease / 3, 2000),
    check: Math.min(lease / 3, 1000),
    grace: Math.min(lease / 3, 2000),
  }
}
