import { availableParallelism } from "node:os"
import { defineConfig } from "vitest/config"
import { projects } from "./vitest.workspace.ts"

// Many tests wait for another process, so one worker more than there are cores keeps them all busy.
export default defineConfig({ test: { projects, maxWorkers: availableParallelism() + 1 } })
