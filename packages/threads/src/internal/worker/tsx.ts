import { createRequire } from "node:module"
import { isAbsolute, join } from "node:path"
import { pathToFileURL } from "node:url"
import * as workerThreads from "node:worker_threads"

/** `tsx`, `tsx/esm`, or a path to one of them, as the `tsx` command passes it. */
const tsxLoader = /^tsx(\/esm)?$|[\\/]tsx[\\/]dist[\\/](loader|esm[\\/]index)\.mjs$/

/** The modules that Node's options preload on this thread. */
const preloads = (): Array<string> =>
  [...process.execArgv, ...(process.env["NODE_OPTIONS"] ?? "").split(/\s+/)].flatMap((arg, index, args) =>
    arg === "--import" ? (args[index + 1] ?? []) : arg.startsWith("--import=") ? arg.slice("--import=".length) : [],
  )

/**
 * Switches tsx on for this thread, if Node's options preload it. On a Node without `isInternalThread`, such as 20, tsx
 * cannot tell a worker from the loader's own thread, and so registers itself on the main thread alone.
 */
export const registerTsx = async (): Promise<void> => {
  if ("isInternalThread" in workerThreads) return
  const loader = preloads().find((specifier) => tsxLoader.test(specifier))
  if (loader === undefined) return
  const require = createRequire(loader.startsWith("file:") || isAbsolute(loader) ? loader : join(process.cwd(), "_"))
  for (const api of ["tsx/cjs/api", "tsx/esm/api"]) {
    // Only `require` can resolve from another file, and the CommonJS build that it finds cannot register the loader.
    const file = pathToFileURL(require.resolve(api).replace(/\.cjs$/, ".mjs"))
    const { register } = (await import(file.href)) as { register(this: void): void }
    register()
  }
}
