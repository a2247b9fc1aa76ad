/** For Node, Bun and Deno. The process must end by itself, and not before the last task has. */
import { createPool } from "@millrace/promise"
import { report } from "./check.ts"
import { portable } from "./portable.ts"
import { system } from "./system.ts"

void report({ ...portable, ...system }).then(async (lines) => {
  // Only the pending task keeps the process alive, since its timer is unref'd.
  await createPool(1).run(() => new Promise((resolve) => setTimeout(resolve, 50).unref()))
  console.log(lines.join("\n"))
})
