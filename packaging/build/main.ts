/** Bundles every entry that `require` can load, as its `package.json` says. It reads what `tsc -b` has written. */
import { rmSync } from "node:fs"
import { packages } from "./packages.ts"
import { writeCode } from "./code.ts"
import { writeDeclarations } from "./declarations.ts"
import { planOf } from "./plan.ts"

for (const plan of packages.map(planOf)) {
  if (plan.entries.length === 0) continue
  rmSync(plan.out, { recursive: true, force: true })
  writeDeclarations(plan)
  await writeCode(plan)
}
