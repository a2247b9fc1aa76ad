import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { fileURLToPath } from "node:url"

/** The parts of a `package.json` that the tests read. */
export interface Manifest {
  readonly name: string
  readonly version: string
  readonly sideEffects?: boolean
  readonly exports: Readonly<Record<string, string | { readonly types: string }>>
  readonly dependencies: Readonly<Record<string, string>>
}

/** The checkout. */
export const root: string = fileURLToPath(new URL("../..", import.meta.url))

export const manifestIn = (folder: string): Manifest =>
  JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Manifest

/** The published packages. */
export const packages: ReadonlyArray<Manifest & { readonly folder: string }> = readdirSync(join(root, "packages"))
  .toSorted()
  .map((name) => join(root, "packages", name))
  .map((folder) => ({ ...manifestIn(folder), folder }))

/** Everything that a user can import, with the path of its declarations. */
export const entries: ReadonlyArray<{ readonly specifier: string; readonly types: string }> = packages.flatMap(
  ({ exports, folder, name }) =>
    Object.entries(exports).flatMap(([subpath, target]) =>
      typeof target === "string" || subpath === "./private"
        ? []
        : [{ specifier: name + subpath.slice(1), types: join(folder, target.types) }],
    ),
)
