import type { Result } from "./measure.ts"
import { ratioOf } from "./verdict.ts"

const [left, width, rowHeight] = [130, 460, 24]

/** A bar for each row's ratio, on a logarithmic scale around 1, with a tick at its limit. */
export const chart = (results: ReadonlyArray<Result>): string => {
  const rows = results.flatMap((result) => {
    const ratio = ratioOf(result)
    return ratio === undefined ? [] : [{ ...result.row, ratio }]
  })
  const x = (ratio: number): number =>
    Math.round(left + (width * (Math.min(3, Math.max(-4, Math.log2(ratio))) + 4)) / 7)
  const bottom = 30 + rows.length * rowHeight
  const grid = [1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8].flatMap((ratio) => [
    `<path d="M${x(ratio)} 26V${bottom}" stroke="${ratio === 1 ? "#555" : "#ddd"}"/>`,
    `<text x="${x(ratio)}" y="${bottom + 14}" text-anchor="middle">${ratio < 1 ? `1/${1 / ratio}` : ratio}</text>`,
  ])
  const bars = rows.flatMap(({ atMost, id, ratio }, index) => {
    const [y, end] = [30 + index * rowHeight, x(ratio)]
    const fill = ratio <= 1 ? "#2a7f62" : "#c8553d"
    return [
      `<text x="${left - 10}" y="${y + 14}" text-anchor="end">${id}</text>`,
      `<rect x="${Math.min(end, x(1))}" y="${y + 3}" width="${Math.max(1, Math.abs(end - x(1)))}" height="14" fill="${fill}"/>`,
      `<text x="${left + width + 14}" y="${y + 14}">${ratio.toFixed(2)}</text>`,
      ...(atMost === undefined ? [] : [`<path d="M${x(atMost)} ${y}v20" stroke="#111" stroke-width="2"/>`]),
    ]
  })
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 650 ${bottom + 24}" font-family="sans-serif" font-size="12">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    `<text x="${left}" y="16">Our time over the best peer's. Left of 1 is faster; the tick is our limit.</text>`,
    ...grid,
    ...bars,
    "</svg>\n",
  ].join("\n")
}
