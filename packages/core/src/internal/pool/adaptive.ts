import type { Sample } from "./sizing.ts"

/** The size settles where a success costs this much more than on an unloaded service. */
const tolerance = 1.3
/** The unloaded cost is measured anew after this many rounds. */
const probeEvery = 30
const fewestSamples = 8

/** What one size was seen to do. */
interface Round {
  elapsed: number
  succeeded: number
  failed: number
  succeededTime: number
  peak: number
}

const newRound = (): Round => ({ elapsed: 0, succeeded: 0, failed: 0, succeededTime: 0, peak: 0 })

/**
 * Finds a service's capacity. The *cost* of a round is the latency of a success over the share of successes, so it
 * rises with queueing and with refusals alike, while a steady rate of errors is part of the unloaded cost.
 * Below capacity the cost is flat, and the size grows; above it the size shrinks in proportion.
 */
export class CapacitySearch {
  /** Kept unrounded, so that small steps add up. */
  private size = 0
  private round = newRound()
  /** Tasks that began under the last size, and say nothing of this one. */
  private stale = 0
  private unloaded = Infinity
  /** The cost before the size last fell by a quarter or more. */
  private costBeforeFall: number | undefined = undefined
  private probing = false
  private untilProbe = 3
  /** The most that one round may add. It starts small after refusals, since each step too far fails real tasks. */
  private growth = tolerance - 1

  next(sample: Sample): number {
    if (Math.floor(this.size) !== sample.size) this.size = sample.size
    const round = this.gather(sample)
    if (round === undefined) return sample.size
    const { cost, size } = this.judge(round)
    this.costBeforeFall = size <= 0.75 * this.size ? cost : undefined
    this.size = Math.max(1, size)
    this.stale = Math.floor(this.size) === sample.size ? 0 : sample.running
    return Math.floor(this.size)
  }

  private gather(sample: Sample): Round | undefined {
    if (this.stale > 0) {
      this.stale -= sample.succeeded + sample.failed
      return undefined
    }
    const round = this.round
    round.elapsed += sample.elapsed
    round.succeeded += sample.succeeded
    round.failed += sample.failed
    round.succeededTime += sample.succeededTime
    round.peak = Math.max(round.peak, sample.peak)
    if (round.succeeded + round.failed < Math.max(fewestSamples, round.peak)) return undefined
    this.round = newRound()
    return round
  }

  private judge({ elapsed, failed, peak, succeeded, succeededTime }: Round): { cost: number; size: number } {
    if (succeeded === 0) return { cost: Infinity, size: this.size / 2 }
    // Below a millisecond, a latency is mostly our own noise.
    const latency = Math.max(1, succeededTime / succeeded)
    const cost = (latency * (succeeded + failed)) / succeeded
    const fallHelped = this.costBeforeFall !== undefined && cost < 0.9 * this.costBeforeFall
    // If less load did not help, the service itself has become slower.
    const slower = !fallHelped && (this.costBeforeFall !== undefined || this.size < 2)
    // If halving the load nearly halved the cost, the service is still overloaded.
    const probeAgain = this.probing && cost < 0.7 * (this.costBeforeFall ?? 0)
    this.unloaded = slower || this.probing ? cost : Math.min(this.unloaded, cost)

    const saturated = peak >= Math.floor(this.size)
    const wasProbing = this.probing
    this.probing = this.size >= 2 && saturated && (probeAgain || --this.untilProbe <= 0)
    if (this.probing) {
      this.untilProbe = probeEvery
      return { cost, size: this.size / 2 }
    }
    if (wasProbing) return { cost, size: this.size * 2 }

    const factor = (tolerance * this.unloaded) / cost
    if (factor >= 1) {
      const size = saturated ? this.size * Math.min(factor, 1 + this.growth) : this.size
      this.growth = Math.min(tolerance - 1, 2 * this.growth)
      return { cost, size }
    }
    if (latency > tolerance * this.unloaded) return { cost, size: this.size * Math.max(0.5, factor) }
    // Refusals: the slots that were busy with successes are what the service takes.
    this.growth = 0.01
    return { cost, size: Math.min(this.size - 1, Math.max(this.size / 4, Math.round(succeededTime / elapsed))) }
  }
}
