// The command line and the output of the duplicates demo. Paths are bytes, since a file's name need not be UTF-8.
import { statSync } from "node:fs"
import { fileURLToPath } from "node:url"

const quit = (message: string): never => {
  console.error(message)
  return process.exit(2)
}

const args = process.argv.slice(2).filter((arg) => arg !== "--")
const list = args.includes("--list")
const [given = fileURLToPath(new URL("../../../node_modules", import.meta.url)), ...extra] = args.filter(
  (arg) => arg !== "--list",
)
if (extra.length > 0 || given.startsWith("--")) quit("Usage: demo [folder] [--list]")

// A package manager runs its scripts at the root, and says here where it was called.
process.chdir(process.env["INIT_CWD"] ?? ".")
try {
  if (!statSync(given).isDirectory()) quit(`${given} is not a folder`)
} catch (error) {
  const { code, message } = error as NodeJS.ErrnoException
  quit(code === "ENOENT" ? `There is no folder ${given}` : message)
}

export const folder: Buffer = Buffer.from(given)

const slash = Buffer.from("/")

export const child = (path: Buffer, name: Buffer): Buffer =>
  Buffer.concat(path.at(-1) === slash[0] ? [path, name] : [path, slash, name])

const stopping = new AbortController()
const stop = (exitCode: number): void => {
  process.exitCode = exitCode
  stopping.abort()
}
// A package manager passes Ctrl-C on, so it can come twice.
process.on("SIGINT", () => stop(130))
process.stdout.on("error", () => stop(141))

/** Aborted by Ctrl-C, or when the reader of the output has gone. */
export const interrupted: AbortSignal = stopping.signal

const escapes: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" }

/** A line as `sha256sum` writes it: one with an escape in its name starts with a backslash. */
const listed = (file: Buffer, digest: string): Buffer => {
  const name = file.toString("latin1")
  const escaped = name.replaceAll(/[\\\n\r]/g, (character) => escapes[character]!)
  return Buffer.from(`${escaped === name ? "" : "\\"}${digest}  ${escaped}\n`, "latin1")
}

const amount = (bytes: number): string =>
  bytes < 1e3 ? `${bytes} B` : bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`

const sets = new Map<string, { readonly size: number; readonly files: Array<string> }>()
const total = { files: 0, bytes: 0 }
const live = process.stderr.isTTY && !(list && process.stdout.isTTY)
const status = (text: string): void => {
  if (live) process.stderr.write(`\r\x1b[K${text}`)
}
const ticker = setInterval(() => status(`${total.files} files, ${amount(total.bytes)} hashed`), 100)

const printSets = (): void => {
  const duplicates = [...sets.values()]
    .map(({ files, size }) => ({ files: files.toSorted(), size, spare: size * (files.length - 1) }))
    .filter(({ files }) => files.length > 1)
    .toSorted((a, b) => b.spare - a.spare || a.files[0]!.localeCompare(b.files[0]!))
  for (const { files, size, spare } of duplicates.slice(0, 10)) {
    console.log(`${files.length} copies of ${amount(size)} (${amount(spare)} spare)`)
    for (const file of files.slice(0, 5)) console.log(`  ${file}`)
    if (files.length > 5) console.log(`  and ${files.length - 5} more`)
  }
  const spare = amount(duplicates.reduce((sum, set) => sum + set.spare, 0))
  console.log(`${total.files} files, ${amount(total.bytes)}; sets of duplicates: ${duplicates.length}, ${spare} spare`)
}

export const report = {
  hashed: (file: Buffer, digest: string, size: number): void => {
    total.files++
    total.bytes += size
    if (list) process.stdout.write(listed(file, digest))
    else if (sets.has(digest)) sets.get(digest)!.files.push(file.toString())
    else sets.set(digest, { size, files: [file.toString()] })
  },
  unreadable: (error: unknown): undefined => {
    if (interrupted.aborted) return
    status("")
    console.error(`Skipped: ${error instanceof Error ? error.message : String(error)}`)
    process.exitCode = 1
  },
  finish: (): void => {
    clearInterval(ticker)
    status("")
    if (process.exitCode === 130) console.error(`Stopped after ${total.files} files`)
    else if (!list && !interrupted.aborted) printSets()
  },
}
