import type { Result, Summary } from "./measure.ts"

export const oursIn = ({ contenders }: Result): Summary => contenders.find(({ role }) => role === "ours")!

export const bestPeerIn = ({ contenders }: Result): Summary | undefined =>
  contenders.filter(({ role }) => role === "peer").toSorted((a, b) => a.figure - b.figure)[0]

/** Ours over the best peer's. */
export const ratioOf = (result: Result): number | undefined => {
  const peer = bestPeerIn(result)
  return peer && oursIn(result).figure / peer.figure
}

/** Each limit of the row, and whether it was met. */
export const limitsOf = (result: Result): Array<{ readonly limit: string; readonly met: boolean }> => {
  const { atMost, memoryPeer } = result.row
  const ours = oursIn(result)
  const limits = []
  if (atMost !== undefined) {
    limits.push({ limit: `limit ${+atMost.toFixed(2)}`, met: (ratioOf(result) ?? ours.figure) <= atMost })
  }
  if (memoryPeer !== undefined) {
    const { peakMb } = result.contenders.find(({ name }) => name === memoryPeer)!
    limits.push({ limit: `no more memory than ${memoryPeer}`, met: ours.peakMb <= peakMb })
  }
  return limits
}

/** The ratio, the limits and the aim, in Markdown. */
export const verdict = (result: Result): string =>
  [
    ratioOf(result)?.toFixed(2).replace(/.+/, "**$&**"),
    ...limitsOf(result).map(({ limit, met }) => `${limit}: ${met ? "met" : "**missed**"}`),
    result.row.aim && `aim ${result.row.aim}`,
  ]
    .filter(Boolean)
    .join("; ")
