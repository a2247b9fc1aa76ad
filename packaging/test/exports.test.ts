/** To accept a new name: `npx --yes pnpm@12 test exports --update`. A released name must never leave the list. */
import ts from "typescript-5"
import { expect, it } from "vitest"
import { entries } from "../build/packages.ts"

it("every entry exports the names in exports.txt", async () => {
  const program = ts.createProgram(
    entries.map(({ types }) => types),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  )
  const checker = program.getTypeChecker()
  const specifiers = new Map(
    entries.map(({ specifier, types }) => [checker.getSymbolAtLocation(program.getSourceFile(types)!)!, specifier]),
  )

  const namesIn = (module: ts.Symbol, prefix: string): Array<string> =>
    checker.getExportsOfModule(module).flatMap((exported) => {
      const name = prefix + exported.name
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported
      if (specifiers.has(symbol)) return [`${name} = ${specifiers.get(symbol)}`]
      return [
        ...(checker.getPropertyOfType(checker.getTypeOfSymbol(module), exported.name) ? [name] : []),
        ...(symbol.flags & ts.SymbolFlags.Type ? [`${name} (type)`] : []),
        ...(symbol.flags & ts.SymbolFlags.Module ? namesIn(symbol, `${name}.`) : []),
      ]
    })

  const lines = [...specifiers].flatMap(([module, specifier]) => namesIn(module, `${specifier} `))
  await expect(`${lines.toSorted().join("\n")}\n`).toMatchFileSnapshot("../exports.txt")
})
