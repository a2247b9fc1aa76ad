/** What a host must do, by name. Each rejects if it does not. No test runner is common to all hosts. */
export type Checks = Readonly<Record<string, () => Promise<void>>>

export const same = (actual: unknown, expected: unknown): void => {
  const [got, wanted] = [JSON.stringify(actual), JSON.stringify(expected)]
  if (got !== wanted) throw new Error(`expected ${wanted}, but got ${got}`)
}

export const failureOf = (promise: Promise<unknown>): Promise<unknown> =>
  promise.then(
    () => Promise.reject(new Error("expected a rejection")),
    (error: unknown) => error,
  )

export const range = (length: number): Array<number> => Array.from({ length }, (_, index) => index)

export const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms))

/** Runs the checks in turn, and gives a line for each: its name, and its error if it failed. */
export const report = async (checks: Checks): Promise<Array<string>> => {
  const lines: Array<string> = []
  for (const [name, check] of Object.entries(checks)) {
    lines.push(
      await check().then(
        () => name,
        (error: Error) => `${name}: ${error.message}\n${error.stack}`,
      ),
    )
  }
  return lines
}
