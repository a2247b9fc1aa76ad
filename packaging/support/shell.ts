import { execFile } from "node:child_process"
import { delimiter } from "node:path"

// Nothing of the checkout is within reach, so `node` and `npm` are the machine's own. npm's settings stay.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(GIT_|NODE_(PATH|OPTIONS|ENV)$)/.test(name))),
  PATH: process.env["PATH"]!.split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
}

export interface Outcome {
  readonly ok: boolean
  /** Standard output, and then standard error. */
  readonly output: string
}

/** Runs a command as a user would in `cwd`. */
export const attempt = (cwd: string, command: string, ...args: ReadonlyArray<string>): Promise<Outcome> =>
  new Promise((resolve) => {
    execFile(command, args, { cwd, env, maxBuffer: Infinity }, (error, stdout, stderr) =>
      resolve({ ok: error === null, output: stdout + stderr || (error?.message ?? "") }),
    )
  })

/** Gives a command's output, and rejects with it if the command fails. */
export const run = async (cwd: string, command: string, ...args: ReadonlyArray<string>): Promise<string> => {
  const { ok, output } = await attempt(cwd, command, ...args)
  if (!ok) throw new Error(`${[command, ...args].join(" ")} failed:\n${output}`)
  return output
}
