/**
 * Each entry is written three times. `.js` is for bundlers and browsers, `.cjs` is for `require`, and `.node.js` lets
 * `import` load the `.cjs`, so that a process has one library however it is loaded.
 */
import { transform } from "esbuild"
import { dirname, join } from "node:path"
import { type OutputOptions, type Plugin, rollup } from "rollup"
import { root } from "./packages.ts"
import { locate, pathFrom, type Plan, read, shortName, write } from "./plan.ts"
import { pureDeclarations } from "./pure.ts"
import { publishedMap } from "./sourceMap.ts"

const notice = "NOTICE"
const banner = `/*! Holds parts of Effect, under the MIT licence: see ${notice}. */`

const modulesOf = ({ isExternal, out }: Plan): Plugin => ({
  name: "modules",
  resolveId: (specifier, importer) =>
    importer === undefined ? specifier : isExternal(specifier) ? false : locate(specifier, importer),
  load: (file) => (shortName(file) === undefined ? read(file) : { code: read(file), map: read(`${file}.map`) }),
  // Drops the comments, which are most of Effect's bytes.
  transform: (code) => transform(code, { sourcemap: true, target: "es2022" }),
  // A module finds the files beside it, such as a thread's entry, from where `tsc` wrote it.
  resolveImportMeta(property, { format, moduleId }) {
    if (property !== "url") throw new Error(`${moduleId} reads import.meta.${property}, which CommonJS does not have`)
    const here = format === "es" ? "import.meta.url" : 'require("node:url").pathToFileURL(__filename)'
    return `new URL(${JSON.stringify(pathFrom(out, moduleId))}, ${here}).href`
  },
})

const outputOf = ({ entries, folder, out }: Plan, format: "es" | "cjs"): OutputOptions => {
  const extension = format === "es" ? "js" : "cjs"
  const main = join(folder, "dist", `${entries[0]}.js`)
  return {
    format,
    dir: out,
    entryFileNames: `[name].${extension}`,
    chunkFileNames: `[name].${extension}`,
    // `import` has Node scan a CommonJS entry for its names, so all that the main entry imports goes in another file.
    manualChunks: (file, { getModuleInfo }) => (getModuleInfo(file)!.importers.includes(main) ? "library" : undefined),
    banner: ({ moduleIds }) => (moduleIds.some((file) => shortName(file) === undefined) ? banner : ""),
    plugins: format === "es" ? [pureDeclarations] : [],
    exports: "named",
    esModule: true,
    interop: "auto",
    externalLiveBindings: false,
    hoistTransitiveImports: false,
    minifyInternalExports: false,
    generatedCode: { preset: "es2015", symbols: false },
    sourcemap: true,
    sourcemapExcludeSources: true,
    sourcemapIgnoreList: false,
  }
}

export const writeCode = async (plan: Plan): Promise<void> => {
  const { entries, folder, out } = plan
  await using build = await rollup({
    input: Object.fromEntries(entries.map((entry) => [entry, join(folder, "dist", `${entry}.js`)])),
    plugins: [modulesOf(plan)],
    treeshake: { moduleSideEffects: false },
    onwarn(warning) {
      if (warning.code !== "CIRCULAR_DEPENDENCY" && warning.code !== "INVALID_ANNOTATION")
        throw new Error(warning.message)
    },
  })
  for (const format of ["es", "cjs"] as const) {
    for (const chunk of (await build.generate(outputOf(plan, format))).output) {
      if (chunk.type !== "chunk") continue
      write(join(out, chunk.fileName), chunk.code)
      write(join(out, `${chunk.fileName}.map`), JSON.stringify(publishedMap(plan, chunk.map!)))
      if (format === "cjs" && chunk.isEntry) {
        const wrapper = `export { ${chunk.exports.join(", ")} } from "./${chunk.fileName}"\n`
        write(join(out, `${chunk.name}.node.js`), wrapper)
      }
    }
  }
  const effect = dirname(locate("effect/package.json", join(root, "packages/core/package.json")))
  const { version } = JSON.parse(read(join(effect, "package.json"))) as { version: string }
  write(join(out, notice), `This bundle holds parts of Effect ${version}.\n\n${read(join(effect, "LICENSE"))}`)
}
