// What it costs to depend on millrace. It reads `dist/`, so build first. Run it to print the figures.
import { build } from "esbuild"
import { execFile } from "node:child_process"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"
import { gzipSync } from "node:zlib"
import { median } from "./measure.ts"

/** A minified bundle for the browser. */
export interface Bundle {
  readonly code: string
  readonly bytes: number
  readonly gzipBytes: number
  /** The path of each module that left code in it, and how many bytes that is. */
  readonly modules: ReadonlyMap<string, number>
}

export interface Footprint {
  /** The median time to import each entry in a new process, in milliseconds. */
  readonly importMs: Readonly<Record<(typeof entries)[number], number>>
  /** The size of a program that uses only `createPool`. */
  readonly poolBundle: Pick<Bundle, "bytes" | "gzipBytes">
}

const entries = ["@millrace/promise", "@millrace/core/TaskPool"] as const
const here = fileURLToPath(new URL(".", import.meta.url))

/** Bundles a program. Fails if it imports a Node built-in. */
export const bundle = async (contents: string): Promise<Bundle> => {
  const { metafile, outputFiles } = await build({
    stdin: { contents, resolveDir: here },
    absWorkingDir: here,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    metafile: true,
    write: false,
    logLevel: "silent",
  })
  const output = outputFiles[0]!
  const inputs = Object.entries(Object.values(metafile.outputs)[0]!.inputs)
  return {
    code: output.text,
    bytes: output.contents.length,
    gzipBytes: gzipSync(output.contents).length,
    modules: new Map(inputs.flatMap(([path, { bytesInOutput }]) => (bytesInOutput > 0 ? [[path, bytesInOutput]] : []))),
  }
}

/** The bundle of a program that prints 42 through `createPool`, and uses nothing else. */
export const poolBundle = (): Promise<Bundle> =>
  bundle('import { createPool } from "@millrace/promise"; console.log(await createPool(2).run(() => 42))')

const timeImport = async (entry: string): Promise<number> => {
  const program = `const start = performance.now(); await import("${entry}"); console.log(performance.now() - start)`
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", program], { cwd: here })
  return Number.parseFloat(stdout)
}

/** Measures the import times, over `rounds` processes for each entry, and the bundle. */
export const footprint = async (rounds = 15): Promise<Footprint> => {
  const times = entries.map((): Array<number> => [])
  for (let round = 0; round < rounds; round++) {
    for (const [index, entry] of entries.entries()) times[index]!.push(await timeImport(entry))
  }
  const medians = Object.fromEntries(entries.map((entry, index) => [entry, median(times[index]!)]))
  const { bytes, gzipBytes } = await poolBundle()
  return { importMs: medians as Footprint["importMs"], poolBundle: { bytes, gzipBytes } }
}

if (import.meta.main) console.log(await footprint())
