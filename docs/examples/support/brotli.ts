import { currentTask } from "@millrace/threads/worker"
import { readFileSync } from "node:fs"
import { brotliCompressSync, brotliDecompressSync } from "node:zlib"

export function compress(file: string): Uint8Array {
  const compressed = brotliCompressSync(readFileSync(file))
  currentTask().transfer(compressed)
  return compressed
}

export function restores(file: string, compressed: Uint8Array): boolean {
  return brotliDecompressSync(compressed).equals(readFileSync(file))
}
