import { it } from "@effect/vitest"
import { assertCatchesPlantedLeak, assertKeepsNothing, soak, timeout } from "../../core/test/leakTest.ts"
import { describeOnRabbit } from "./support/node.ts"

describeOnRabbit("memory", (rabbit) => {
  const script = new URL("support/leak.ts", import.meta.url)
  const scenario = () => ({ script, args: [rabbit.url], operations: soak ? 500_000 : 20_000 })

  it("keeps nothing of its requests, and lets the process end", { timeout }, () => assertKeepsNothing(scenario()))

  it("catches a leak that is planted", { timeout }, () => assertCatchesPlantedLeak(scenario()))
})
