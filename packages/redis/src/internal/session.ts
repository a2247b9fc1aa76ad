/** The ledger of a pool's conversation with Redis: what numbers its requests, and what shows that Redis lost data. */
import type { Settings } from "./settings.ts"
import { type Header, longest, type Reply } from "./wire.ts"

export class Session {
  /** Until when Redis lists this member, who must listen for as long. */
  listedUntil: number = -Infinity
  /** A request is due, even with nothing to tell or ask. */
  mustReport: boolean = false
  readonly member: string
  private readonly settings: Settings
  private seq = 0
  private acked = 0
  private doubt = false
  private lateAt: number | undefined = undefined
  private peers: ReadonlyArray<string> = []
  /** The members from before a loss, until Redis has been told to wait for them. */
  private awaited: ReadonlyArray<string> | undefined = undefined
  private recovery: string | undefined = undefined

  constructor(member: string, settings: Settings) {
    this.member = member
    this.settings = settings
  }

  /** Begins a request. `horizon` is when the last of what the pool has spent stops counting. */
  header(now: number, horizon: number, state: Pick<Header, "complete" | "leaving">): Header {
    const { check, grace, lease, timeout } = this.settings
    // By then Redis may have forgotten the member in the ordinary way, and nothing that it was told still counts.
    if (now + timeout > this.listedUntil) this.acked = 0
    this.mustReport = false
    return {
      ...state,
      member: this.member,
      seq: ++this.seq,
      acked: this.acked,
      doubt: this.doubt,
      peers: this.awaited,
      keep: Math.min(Math.max(horizon - now, 0) + lease, longest),
      lease,
      check,
      grace,
      lateAt: this.lateAt,
    }
  }

  answered(header: Header, sentAt: number, reply: Reply): void {
    this.listedUntil = sentAt + header.keep
    this.acked = reply.lost ? 0 : header.seq
    this.awaited = reply.lost ? this.peers : undefined
    this.doubt = false
    this.lateAt = reply.lateAt
    if (reply.lost) this.mustReport = true
    else this.peers = reply.peers
    if (reply.recovery) this.recovery = reply.recovery
  }

  failed(): void {
    this.doubt = true
  }

  /** Redis asks every member to report, again and again. Each does so once for each recovery. */
  called(recovery: string): void {
    if (recovery !== this.recovery) this.mustReport = true
    this.recovery = recovery
  }
}
