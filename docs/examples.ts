import { readdirSync, readFileSync } from "node:fs"
import { fileURLToPath } from "node:url"

export const examplesFolder: string = fileURLToPath(new URL("examples/", import.meta.url))

/** The names of the examples that can be run. Their helper modules are in `support/`. */
export const exampleNames = (): Array<string> =>
  readdirSync(examplesFolder)
    .filter((file) => file.endsWith(".ts"))
    .map((file) => file.slice(0, -".ts".length))
    .toSorted()

export const readExample = (file: string): string => readFileSync(examplesFolder + file, "utf8")

/** What an example's closing `// Output:` comment says that it prints. In it, `…` stands for any text on one line. */
export const expectedOutput = (source: string): RegExp | undefined => {
  const block = source.split(/^\/\/ Output:\n/m)[1]
  if (block === undefined) return undefined
  const literal = block.replaceAll(/^\/\/ ?/gm, "").replaceAll(/[\\^$.*+?()[\]{}|]/g, "\\$&")
  return new RegExp(`^${literal.replaceAll("…", ".+")}$`)
}
