const fullCredit = 64
const shortestRest = 4
const longestRest = 256

/**
 * Decides when to poll. When the cores are busy, a polling thread only keeps the other from answering. So if more than
 * a third of the polls are in vain, polling rests, and for twice as many milliseconds each time that it does no better.
 */
export class PollBackoff {
  private credit = fullCredit
  private rest = shortestRest
  private restEnds = 0

  allows(now: number): boolean {
    return now >= this.restEnds
  }

  hit(): void {
    if (this.credit < fullCredit) this.credit++
    else this.rest = shortestRest
  }

  miss(now: number): void {
    if ((this.credit -= 2) > 0) return
    this.credit = fullCredit / 2
    this.restEnds = now + this.rest
    this.rest = Math.min(this.rest * 2, longestRest)
  }
}
