// A private Redis on loopback, for the examples, the tests and the benchmark.
import { type ChildProcess, execFile, spawn, spawnSync } from "node:child_process"
import { once } from "node:events"
import { mkdtemp, readFile, rm } from "node:fs/promises"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { promisify } from "node:util"
import { freePorts } from "./rabbit.ts"

/** Why no server can be started here, and what to do about it. `undefined` if one can. */
export const redisMissing: string | undefined = spawnSync("redis-server", ["--version"]).error
  ? "redis-server is not on the PATH. Install it (on Debian or Ubuntu: sudo apt-get install redis-server)."
  : undefined

export interface RedisServer extends AsyncDisposable {
  readonly url: string
  readonly port: number
  /** Runs `redis-cli` on this server, and gives what it prints. */
  command(...args: Array<string | number>): Promise<string>
  /** Kills the server. All its data is lost. */
  kill(): Promise<void>
  /** Starts a killed server again, on the same port. */
  start(): Promise<void>
  /** Kills it, and removes its folder. */
  stop(): Promise<void>
}

// The shell kills its process group when this process lets go of the pipe, so the server cannot outlive us.
const tether = 'exec 3<&0; (read -r _ <&3; kill -KILL 0) & exec redis-server "$@" >>output 2>&1'

/** Starts a server that saves nothing, and resolves once it answers. */
export const startRedis = async (...settings: Array<string>): Promise<RedisServer> => {
  if (redisMissing !== undefined) throw new Error(redisMissing)
  const [port] = (await freePorts(1)) as [number]
  const folder = await mkdtemp(join(tmpdir(), "millrace-redis-"))
  const args = ["--port", String(port), "--bind", "127.0.0.1", "--save", "", "--dir", folder, ...settings]
  let child: ChildProcess

  const isRunning = (): boolean => child.exitCode === null && child.signalCode === null
  const command = async (...words: Array<string | number>): Promise<string> =>
    (await promisify(execFile)("redis-cli", ["-h", "127.0.0.1", "-p", port, ...words].map(String))).stdout.trim()
  const start = async (): Promise<void> => {
    child = spawn("sh", ["-c", tether, "sh", ...args], {
      cwd: folder,
      detached: true,
      stdio: ["pipe", "ignore", "ignore"],
    })
    // The folder tells this server from another that may have taken the port.
    while (!(await command("CONFIG", "GET", "dir").catch(() => "")).includes(folder.slice(-21))) {
      if (!isRunning()) throw new Error(`Redis did not start:\n${await readFile(join(folder, "output"), "utf8")}`)
      await sleep(10)
    }
  }
  const kill = async (): Promise<void> => {
    if (!isRunning()) return
    process.kill(-child.pid!, "SIGKILL")
    await once(child, "exit")
  }
  const stop = async (): Promise<void> => {
    await kill()
    await rm(folder, { recursive: true, force: true })
  }

  await start().catch((error: unknown) => stop().then(() => Promise.reject(error)))
  return { url: `redis://127.0.0.1:${port}`, port, command, kill, start, stop, [Symbol.asyncDispose]: stop }
}
