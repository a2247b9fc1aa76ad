import { check } from "@millrace/core/private"
import * as Redacted from "effect/Redacted"
import { unescape } from "node:querystring"

/** One node of a RabbitMQ cluster. */
export interface Node {
  readonly url: URL
  /** The part of the URL that may be shown. */
  readonly address: string
}

/** The order in which a broker's connections try its nodes. */
export class Nodes {
  private readonly order: Set<Node>

  constructor(nodes: ReadonlyArray<Node>) {
    this.order = new Set(nodes)
  }

  inOrder(): Array<Node> {
    return [...this.order]
  }

  /** Puts a node that has failed last. */
  demote(node: Node): void {
    this.order.delete(node)
    this.order.add(node)
  }
}

const checkNode = (option: string, value: unknown): Node => {
  // Unlike every other refusal, these do not show the string that they got: it may hold a password.
  const refuse = (got: string): never => {
    throw new RangeError(`${option} must be like "amqp://user:password@host:5672/vhost", but got ${got}`)
  }
  const text = check.text(option, Redacted.isRedacted(value) ? Redacted.value(value) : value)
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (/,\s*amqps?:\/\//.test(text)) refuse("several in one string (give an array)")
  // A "/", "?" or "#" in a password ends the host early, so that the user would be taken for the host.
  if (url === undefined || `${url.pathname}${url.search}${url.hash}`.includes("@")) {
    return refuse('a string that is not such a URL (percent-encode any of "/?#@" in its parts)')
  }
  if (url.protocol !== "amqp:" && url.protocol !== "amqps:") refuse('a scheme other than "amqp" or "amqps"')
  if (url.hostname === "") refuse("no host")
  const heartbeat = url.searchParams.get("heartbeat") ?? "0"
  if (!/^\d+$/.test(heartbeat) || Number(heartbeat) > 0xffff) {
    refuse("a heartbeat that is not a whole number of seconds up to 65535")
  }
  return { url, address: `${url.protocol}//${url.host}${url.pathname}` }
}

/** The nodes of the `url` option. Throws for a bad one. */
export const checkNodes = (option: unknown): Array<Node> => {
  if (!Array.isArray(option)) return [checkNode("url", option)]
  if (option.length === 0) throw new RangeError("url must name at least one node, but got an empty array")
  return Array.from(option, (each, index) => checkNode(`url[${index}]`, each))
}

/** The URL's user and password, if it has any. amqplib would decode their UTF-8 as Latin-1. */
export const loginOf = ({ password, username }: URL): readonly [string, string] | undefined =>
  username === "" && password === "" ? undefined : [unescape(username), unescape(password)]
