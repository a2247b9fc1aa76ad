import { spawn } from "node:child_process"
import { once } from "node:events"
import { createRequire } from "node:module"
import type { Readable } from "node:stream"
import type { Project } from "./project.ts"

export interface Workerd {
  /** Posts to a route, and gives the JSON of the answer, or its text if it is an error. */
  post(route: string, body?: number): Promise<unknown>
  /** All that it has printed. */
  log(): string
  stop(): Promise<void>
}

/** Serves a bundled worker on loopback. `date` is its compatibility date. */
export const startWorkerd = async (project: Project, file: string, date: string): Promise<Workerd> => {
  project.write(
    `${date}.capnp`,
    `using Workerd = import "/workerd/workerd.capnp";
     const config :Workerd.Config = (
       services = [(name = "main", worker = (modules = [(name = "main", esModule = embed "${file}")], compatibilityDate = "${date}"))],
       sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
     );`,
  )
  const binary = (createRequire(project.path("package.json"))("workerd") as { default: string }).default
  const child = spawn(binary, ["serve", `${date}.capnp`, "--control-fd=3"], {
    cwd: project.folder,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  })
  let log = ""
  for (const output of [child.stdout!, child.stderr!]) output.on("data", (text: Buffer) => (log += text.toString()))
  const closed = once(child, "close")
  const [listening] = await Promise.race([
    once(child.stdio[3] as Readable, "data"),
    closed.then(() => Promise.reject(new Error(`workerd did not start:\n${log}`))),
  ])
  const { port } = JSON.parse(String(listening)) as { port: number }
  return {
    async post(route, body) {
      const response = await fetch(`http://127.0.0.1:${port}/${route}`, { method: "POST", body: String(body) })
      return response.ok ? response.json() : response.text()
    },
    log: () => log,
    async stop() {
      child.kill("SIGKILL")
      await closed
    },
  }
}
