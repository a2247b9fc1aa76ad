/**
 * The declarations that the entries reach, core's among them, are copied as CommonJS. `import` re-exports those, so
 * that both ways of loading have the same types.
 */
import { dirname, join } from "node:path"
import { locate, pathFrom, type Plan, read, shortName, write } from "./plan.ts"

// Comments are matched too, so that an import in an example is passed over.
const imports = /\/\*[^]*?\*\/|\/\/.*|(?<=\bfrom |\bimport[ (])"([^"]+)"/g

export const writeDeclarations = ({ entries, folder, isExternal, name, out }: Plan): void => {
  const copyOf = (module: string): string => join(out, "types", shortName(module)!.replace(/\.js$/, ".cjs"))
  const modules = new Set(entries.map((entry) => join(folder, "dist", `${entry}.js`)))

  for (const module of modules) {
    const declarations = module.replace(/\.js$/, ".d.ts")
    const text = read(declarations).replaceAll(imports, (match, specifier?: string) => {
      if (specifier === undefined) return match.startsWith("//# sourceMappingURL") ? "" : match
      if (isExternal(specifier)) return match
      const imported = locate(specifier.replace(/\.ts$/, ".js"), module)
      if (shortName(imported) === undefined) {
        throw new Error(`The Promise form's types in ${name} reach ${declarations}, which imports ${specifier}`)
      }
      modules.add(imported)
      return JSON.stringify(pathFrom(dirname(copyOf(module)), copyOf(imported)))
    })
    write(copyOf(module).replace(/\.cjs$/, ".d.cts"), text)
  }

  for (const entry of entries) {
    const text = `export * from "${pathFrom(out, copyOf(join(folder, "dist", `${entry}.js`)))}"\n`
    for (const extension of [".d.ts", ".d.cts"]) write(join(out, entry + extension), text)
  }
}
