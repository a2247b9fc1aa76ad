/** What a broker carries: a request for one server, or a control message for all. */
export interface Message {
  readonly headers: Readonly<Record<string, unknown>>
  readonly body: Uint8Array
}
