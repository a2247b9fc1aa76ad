import { makeMemoryStore } from "@millrace/core/private"
import type { QuotaStore } from "@millrace/core/Shapes"

/** Makes a store for the pools of one process: those of one name share their quotas and cool-downs. */
export const memoryStore = (): QuotaStore => makeMemoryStore()
