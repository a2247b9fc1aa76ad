/** What Jest and Vitest have in common. */
interface Timers {
  useFakeTimers(): void
  useRealTimers(): void
  advanceTimersByTimeAsync(ms: number): Promise<unknown>
  runAllTimersAsync(): Promise<unknown>
  getTimerCount(): number
}

declare const jest: Timers | undefined
declare const vi: Timers
declare const test: (name: string, body: () => Promise<void>, timeout: number) => void

export const timers: Timers = typeof jest === "undefined" ? vi : jest

export const register = (checks: import("./check.ts").Checks): void => {
  for (const [name, check] of Object.entries(checks)) test(name, check, 15_000)
}
