import { execFile } from "node:child_process"
import { readFile } from "node:fs/promises"
import { fileURLToPath } from "node:url"

export interface Caps {
  readonly megabytes: number
  readonly seconds: number
}

export const defaultCaps: Caps = { megabytes: 3072, seconds: 60 }

const here = fileURLToPath(new URL(".", import.meta.url))

/** 0 where there is no `/proc`. There, only the heap is capped. */
const residentMb = async (pid: number): Promise<number> => {
  const status = await readFile(`/proc/${pid}/status`, "utf8").catch(() => "")
  return Number(/^VmRSS:\s*(\d+)/m.exec(status)?.[1] ?? 0) / 1024
}

/** Runs Node in this folder, and gives the last line that it prints. A process that passes a cap is killed. */
export const runCapped = (
  args: ReadonlyArray<string>,
  env: Readonly<Record<string, string>> = {},
  { megabytes, seconds }: Caps = defaultCaps,
): Promise<string> =>
  new Promise((resolve, reject) => {
    let passed: string | undefined
    const kill = (cap: string): void => {
      passed ??= `killed at its cap of ${cap}`
      child.kill("SIGKILL")
    }
    const timer = setTimeout(kill, seconds * 1000, `${seconds} s`)
    const watch = setInterval(async () => (await residentMb(child.pid!)) > megabytes && kill(`${megabytes} MB`), 250)
    const child = execFile(
      process.execPath,
      [`--max-old-space-size=${megabytes}`, ...args],
      { cwd: here, env: { ...process.env, ...env } },
      (error, stdout, stderr) => {
        clearTimeout(timer)
        clearInterval(watch)
        if (error === null) resolve(stdout.trim().split("\n").at(-1)!)
        else reject(new Error(passed ?? (stderr.trim() || error.message)))
      },
    )
  })
