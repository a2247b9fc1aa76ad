// Bundles programs as an application would. It reads `dist/`, so build first.
import { decode } from "@jridgewell/sourcemap-codec"
import { build, type OutputFile } from "esbuild"
import { fileURLToPath } from "node:url"
import { gzipSync } from "node:zlib"

/** A minified bundle for the browser. */
export interface Bundle {
  readonly code: string
  readonly bytes: number
  readonly gzipBytes: number
  /** The path of each source file that left code in it, as its source map says. */
  readonly modules: ReadonlySet<string>
}

const here = fileURLToPath(new URL(".", import.meta.url))

/** Bundles a program. Fails if it imports a Node built-in. */
export const bundle = async (contents: string): Promise<Bundle> => {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: here },
    absWorkingDir: here,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    outfile: "bundle.js",
    sourcemap: "external",
    write: false,
    logLevel: "silent",
  })
  const [map, output] = outputFiles as [OutputFile, OutputFile]
  const { mappings, sources } = JSON.parse(map.text) as { mappings: string; sources: Array<string> }
  return {
    code: output.text,
    bytes: output.contents.length,
    gzipBytes: gzipSync(output.contents).length,
    modules: new Set(decode(mappings).flatMap((line) => line.map(([, source]) => sources[source!]!))),
  }
}

/** The bundle of a program that prints 42 through `createPool`, and uses nothing else. */
export const poolBundle = (): Promise<Bundle> =>
  bundle('import { createPool } from "@millrace/promise"; console.log(await createPool(2).run(() => 42))')
