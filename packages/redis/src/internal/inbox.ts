/** A pool's subscription to the messages of its name. */
import type { Claims } from "./claims.ts"
import type { Session } from "./session.ts"
import { now } from "./time.ts"
import type { Transport } from "./transport.ts"

// Each try opens a connection, and a user without channels is refused every time.
const retryDelay = 5000

export class Inbox {
  private readonly transport: Transport
  private readonly session: Session
  private readonly claims: Claims
  private readonly onDue: () => void
  private unsubscribe: (() => void) | undefined = undefined
  private retryAt = 0

  /** `onDue` is called when a request may have become due. */
  constructor(transport: Transport, session: Session, claims: Claims, onDue: () => void) {
    this.transport = transport
    this.session = session
    this.claims = claims
    this.onDue = onDue
  }

  open(channel: string): void {
    if (this.unsubscribe !== undefined || now() < this.retryAt) return
    let stood = false
    this.unsubscribe = this.transport.subscribe(channel, {
      message: (text) => {
        const [type, subject, id] = text.split(" ")
        if (type === "wake" && subject === this.session.member) this.claims.wake(Number(id))
        if (type !== "recovery") return
        this.session.called(subject!)
        this.onDue()
      },
      ready: () => {
        // A connection that was lost may mean that Redis has restarted.
        if (stood) this.session.mustReport = true
        stood = true
        this.claims.wake("all")
        this.onDue()
      },
      ended: () => {
        this.retryAt = now() + retryDelay
        this.close()
      },
    })
  }

  close(): void {
    this.unsubscribe?.()
    this.unsubscribe = undefined
  }
}
