import { availableParallelism } from "node:os"
import { fileURLToPath } from "node:url"
import { defineConfig } from "vitest/config"
import { projects } from "./vitest.workspace.ts"

// The processes and threads that tests start would otherwise each strip the types from the same source.
process.env["NODE_COMPILE_CACHE"] ??= fileURLToPath(new URL("node_modules/.cache/node", import.meta.url))

// Many tests wait for another process, so one worker more than there are cores keeps them all busy.
export default defineConfig({ test: { projects, maxWorkers: availableParallelism() + 1 } })
