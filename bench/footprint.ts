// Bundles programs as an application would. It reads `dist/`, so build first.
import { build } from "esbuild"
import { fileURLToPath } from "node:url"
import { gzipSync } from "node:zlib"

/** A minified bundle for the browser. */
export interface Bundle {
  readonly code: string
  readonly bytes: number
  readonly gzipBytes: number
  /** The path of each module that left code in it, and how many bytes that is. */
  readonly modules: ReadonlyMap<string, number>
}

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
