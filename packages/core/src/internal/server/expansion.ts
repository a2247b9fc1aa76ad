import { InvalidJob } from "../../ServerErrors.ts"
import type { SlotStatus } from "../../shapes/server.ts"
import { show } from "../base/check.ts"
import { type AnyJob, readJob } from "./job.ts"
import { Occupant } from "./occupant.ts"
import type { Offers } from "./offers.ts"
import type { Slots } from "./slots.ts"

/** Hands `room` out, one at a time, to whoever has least. Ties go to the first. */
const shares = (holdings: ReadonlyArray<number>, room: number): Array<number> => {
  const given = holdings.map(() => 0)
  for (let level = Math.min(...holdings); room > 0; level++) {
    for (const [index, held] of holdings.entries()) if (held <= level && room-- > 0) given[index]!++
  }
  return given
}

/** The valid assistants that a job gives. Whatever is wrong is reported, and harms neither the job nor the others. */
const ask = ({ job, origin }: Occupant, count: number, { monitor }: Slots): Array<AnyJob> => {
  const report = (error: unknown): Array<never> => {
    monitor.error(error, origin, job.id)
    return []
  }
  try {
    const given: unknown = origin.ambient.runInAsyncScope(() => job.expand!(count))
    // It is refused below, and its rejection on top of that must not end the process.
    if (given instanceof Promise) given.catch(() => {})
    if (!Array.isArray(given)) throw new InvalidJob({ reason: `expand must give an array, but gave ${show(given)}` })
    if (given.length > count)
      report(new InvalidJob({ reason: `expand gave ${given.length} jobs, but was asked for ${count}` }))
    return given.slice(0, count).flatMap((value) => {
      const assistant = readJob(value)
      return assistant instanceof InvalidJob ? report(assistant) : [assistant]
    })
  } catch (error) {
    return report(error)
  }
}

/** One pass that fills spare slots. It ends early once `closed` says so, which any job's code may bring about. */
export const expand = (slots: Slots, offers: Offers, closed: () => boolean): void => {
  const active = slots.active().filter(({ job }) => job.expand !== undefined)
  const canGrow = ({ state }: Occupant): boolean => state === "running" && !closed()

  /** What one job declines is shared between the rest in a further round. */
  const share = (asked: SlotStatus, status: SlotStatus, measureRoom: () => number): void => {
    let willing = active.filter((occupant) => occupant.status === asked && canGrow(occupant))
    // Measured once, or assistants that end at once would make room for each other for ever.
    let room = willing.length === 0 ? 0 : measureRoom()
    while (room > 0 && willing.length > 0) {
      const counts = shares(
        willing.map(({ following }) => following),
        room,
      )
      willing = willing.filter((served, index) => {
        const count = counts[index]!
        if (count === 0 || !canGrow(served)) return canGrow(served)
        const assistants = ask(served, count, slots)
        room -= assistants.length
        for (const job of assistants) {
          if (canGrow(served)) slots.admit(new Occupant(slots, job, status, served.origin, served))
        }
        return assistants.length === count
      })
    }
  }

  const roomForInternal = (): number =>
    slots.spare + slots.active().filter(({ status }) => status === "external").length
  share("protected", "internal", roomForInternal)
  share("internal", "internal", roomForInternal)
  share("external", "external", () => slots.vacant)
  for (let left = offers.size; left > 0 && slots.vacant > 0; left--) {
    const offer = offers.take()
    if (offer === undefined) return
    slots.admit(new Occupant(slots, offer.job, "external", offer.origin))
  }
}
