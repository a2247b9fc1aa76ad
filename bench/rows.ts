import { readdir } from "node:fs/promises"
import type { Row } from "./row.ts"

const folder = new URL("cases/", import.meta.url)

export const rowsOf = async (file: string): Promise<ReadonlyArray<Row>> =>
  ((await import(new URL(file, folder).href)) as { rows: ReadonlyArray<Row> }).rows

/** Every row, with the file that holds it. */
export const allRows = async (): Promise<Array<{ file: string; row: Row }>> => {
  const files = (await readdir(folder)).filter((file) => file.endsWith(".ts")).toSorted()
  return (await Promise.all(files.map(async (file) => (await rowsOf(file)).map((row) => ({ file, row }))))).flat()
}
