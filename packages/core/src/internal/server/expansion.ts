import { InvalidJob } from "../../ServerErrors.ts"
import type { SlotStatus } from "../../shapes/server.ts"
import { show } from "../base/check.ts"
import type { ExternalQueue } from "./externalQueue.ts"
import { type AnyJob, readJob } from "./job.ts"
import { type JobEntry, jobEntry } from "./jobEntry.ts"
import { countAssistants } from "./slotLedger.ts"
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
const ask = ({ job, origin }: JobEntry, count: number, { monitor }: Slots): Array<AnyJob> => {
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

/** One pass that fills spare slots. It ends early if the server closes, which any job's code may bring about. */
export const expand = (slots: Slots, external: ExternalQueue): void => {
  const { ledger } = slots
  const start = (entry: JobEntry): void => {
    ledger.add(entry)
    slots.dispatch()
  }
  const active = ledger.active().filter(({ job }) => job.expand !== undefined)
  const canGrow = ({ state }: JobEntry): boolean => state === "running" && !slots.closed

  /** What one job declines is shared between the rest in a further round. */
  const share = (asked: SlotStatus, status: SlotStatus, measureRoom: () => number): void => {
    let willing = active.filter((entry) => entry.status === asked && canGrow(entry))
    // Measured once, or assistants that end at once would make room for each other for ever.
    let room = willing.length === 0 ? 0 : measureRoom()
    while (room > 0 && willing.length > 0) {
      const counts = shares(willing.map(countAssistants), room)
      willing = willing.filter((parent, index) => {
        const count = counts[index]!
        if (count === 0 || !canGrow(parent)) return canGrow(parent)
        const assistants = ask(parent, count, slots)
        room -= assistants.length
        for (const job of assistants) {
          if (canGrow(parent)) start(jobEntry(job, status, parent.origin, parent))
        }
        return assistants.length === count
      })
    }
  }

  const roomForInternal = (): number =>
    ledger.spare + ledger.active().filter(({ status }) => status === "external").length
  share("protected", "internal", roomForInternal)
  share("internal", "internal", roomForInternal)
  share("external", "external", () => ledger.vacant)
  for (let left = external.size; left > 0 && ledger.vacant > 0; left--) {
    const next = external.take()
    if (next === undefined) return
    start(jobEntry(next.job, "external", next.origin))
  }
}
