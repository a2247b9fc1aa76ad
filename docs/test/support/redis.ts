import { assert, it } from "@effect/vitest"
import { describeIfInstalled } from "../../../packages/redis/test/support/server.ts"
import { outputOf } from "./fleet.ts"

/** The example of the page, which does the same in both forms. */
export const testPageExample = (name: string): void =>
  describeIfInstalled(name, () => {
    it("spends from both quotas, and exits by itself", async () => {
      assert.strictEqual(await outputOf(name), "[ { limit: 500, used: 1 }, { limit: 90000, used: 700 } ]\n")
    })
  })
