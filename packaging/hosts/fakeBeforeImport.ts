import { timers } from "./runner.ts"

timers.useFakeTimers()
