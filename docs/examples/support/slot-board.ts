import type { ServerEvent } from "@millrace/promise"
import { styleText } from "node:util"

const colours = { protected: "green", internal: "cyan", external: "yellow" } as const

/** Draws a server's slots from its events: in place on a terminal, and otherwise as a line for each change. */
export const slotBoard = (size: number) => {
  const slots = Array.from<string | undefined>({ length: size })
  const live = process.stdout.isTTY && process.env.TERM !== "dumb"
  let footer = ""
  let drawn = 0

  /** Prints `line` above the board. */
  const draw = (line?: string): void => {
    if (!live) return line === undefined ? undefined : console.log(line)
    const board = [...slots.map((job, slot) => `slot ${slot}  ${job ?? styleText("dim", "empty")}`), footer]
    const erase = drawn === 0 ? "" : `\x1b[${drawn}F\x1b[J`
    // Wrapping is off while the board is written, so that each of its lines is one row to erase.
    process.stdout.write(`${erase}${line === undefined ? "" : `${line}\n`}\x1b[?7l${board.join("\n")}\x1b[?7h\n`)
    drawn = board.length
  }

  return {
    log: draw,
    progress(done: number, total: number): void {
      footer = `${"█".repeat((30 * done) / total).padEnd(30, "░")} ${done}/${total} pieces`
      draw()
    },
    onEvent(event: ServerEvent): void {
      if (event.type !== "jobStarted" && event.type !== "jobStopped") return
      const label = `${event.status.padEnd(9)} ${event.jobId}`
      slots[event.slot] = event.type === "jobStarted" ? styleText(colours[event.status], label) : undefined
      draw(live ? undefined : slots.map((job) => `[${(job ?? "").padEnd(16)}]`).join(" "))
    },
  }
}
