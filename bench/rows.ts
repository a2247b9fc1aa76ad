import { readdir } from "node:fs/promises"
import { type Row, type Section, sections } from "./row.ts"

const folder = new URL("cases/", import.meta.url)

export const rowsOf = async (file: string): Promise<ReadonlyArray<Row>> =>
  ((await import(new URL(file, folder).href)) as { rows: ReadonlyArray<Row> }).rows

export const sectionOf = (row: Row): Section => row.section ?? "comparisons"

/** Every row, with the file that holds it, in the order of the sections. */
export const allRows = async (): Promise<Array<{ file: string; row: Row }>> => {
  const files = (await readdir(folder)).filter((file) => file.endsWith(".ts")).toSorted()
  const rows = await Promise.all(files.map(async (file) => (await rowsOf(file)).map((row) => ({ file, row }))))
  return rows.flat().toSorted((a, b) => sections.indexOf(sectionOf(a.row)) - sections.indexOf(sectionOf(b.row)))
}
