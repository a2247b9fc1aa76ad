import { execFileSync } from "node:child_process"
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs"
import { dirname, join, sep } from "node:path"

interface Manifest {
  readonly dependencies?: Record<string, string>
  readonly peerDependencies?: Record<string, string>
  readonly peerDependenciesMeta?: Record<string, { readonly optional?: boolean }>
}

const locate = (name: string, from: string): string => {
  const folder = join(from, "node_modules", name)
  if (existsSync(folder)) return realpathSync(folder)
  if (dirname(from) === from) throw new Error(`${name} is not installed`)
  return locate(name, dirname(from))
}

const bytesIn = (folder: string): number =>
  readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name !== "node_modules")
    .map((entry) => (entry.isDirectory() ? bytesIn(join(folder, entry.name)) : statSync(join(folder, entry.name)).size))
    .reduce((total, bytes) => total + bytes, 0)

/** One of our own packages counts with the files that it would publish. */
const ownBytes = (folder: string): number => {
  if (folder.split(sep).includes("node_modules")) return bytesIn(folder)
  const packed = execFileSync("npm", ["pack", "--dry-run", "--json", "--ignore-scripts"], { cwd: folder })
  return Object.values(JSON.parse(packed.toString()) as Array<{ unpackedSize: number }>)[0]!.unpackedSize
}

/** The bytes in the files of these packages, and of all that a package manager would install with them. */
export const installedBytes = (names: ReadonlyArray<string>): number => {
  const folders = new Set(names.map((name) => locate(name, import.meta.dirname)))
  let bytes = 0
  for (const folder of folders) {
    const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) as Manifest
    for (const name of Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })) {
      if (!manifest.peerDependenciesMeta?.[name]?.optional) folders.add(locate(name, folder))
    }
    bytes += ownBytes(folder)
  }
  return bytes
}
