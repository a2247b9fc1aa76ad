import { join } from "node:path"
import { assert, it } from "vitest"
import { root } from "../build/packages.ts"
import { run } from "../support/shell.ts"

it("the bundles, by import and by require, and the Effect form are one library", async () => {
  assert.deepStrictEqual((await run(join(root, "packaging/consumer"), process.execPath, "mixed.ts")).split("\n"), [
    "import and require",
    "every error class",
    "a Promise error in Effect",
    "core's errors in a Promise server",
    "sizers",
    "retry budgets",
    "quota stores",
    "a thread pool",
    "",
  ])
})
