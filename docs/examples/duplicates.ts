// Finds duplicate files: duplicates [folder] [--list]
// #region main
import { createPool } from "@millrace/promise"
import { createHash } from "node:crypto"
import { createReadStream } from "node:fs"
import { readdir } from "node:fs/promises"
import { child, folder, interrupted, report } from "./support/duplicatesCli.ts"

// Eight files at once. The walk waits while 64 more are queued, and Ctrl-C stops it all.
const pool = createPool({ size: 8, queue: 64, signal: interrupted })

async function hash(file: Buffer, signal: AbortSignal) {
  const sha256 = createHash("sha256")
  const stream = createReadStream(file, { signal })
  for await (const chunk of stream) sha256.update(chunk)
  report.hashed(file, sha256.digest("hex"), stream.bytesRead)
}

async function walk(path: Buffer) {
  const listing = pool.run(() => readdir(path, { withFileTypes: true, encoding: "buffer" }))
  for (const entry of (await listing.catch(report.unreadable)) ?? []) {
    const found = child(path, entry.name)
    if (entry.isDirectory()) await walk(found)
    else if (entry.isFile()) await pool.submit(({ signal }) => hash(found, signal).catch(report.unreadable))
  }
}

await walk(folder).catch(report.unreadable)
await pool.close()
report.finish()
// #endregion
