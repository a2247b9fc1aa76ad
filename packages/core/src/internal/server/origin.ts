import * as Context from "effect/Context"
import * as References from "effect/References"
import { InvalidBody } from "../../ServerErrors.ts"
import type { Message } from "../../shapes/server.ts"
import { type Ambient, captureAmbient } from "../base/ambient.ts"
import { fieldsOf, isBytes, readHeader } from "../broker/message.ts"
import { show } from "../base/check.ts"
import { uniqueId } from "./uniqueId.ts"

export const requestIdHeader = "x-request-id"

/** What all that stems from one message shares: its handler, its job and the job's assistants. */
export interface Origin {
  readonly requestId: string
  /** Its logs are annotated with `requestId`. */
  readonly context: Context.Context<never>
  readonly ambient: Ambient
}

const hasHeaders = ({ headers }: Message): boolean => typeof headers === "object" && headers !== null

export const originOf = (message: Message, context: Context.Context<never>): Origin => {
  const given = hasHeaders(message) ? readHeader(message.headers, requestIdHeader) : undefined
  const requestId = typeof given === "string" && given !== "" ? given : uniqueId()
  const annotations = { ...Context.get(context, References.CurrentLogAnnotations), requestId }
  return {
    requestId,
    context: Context.add(context, References.CurrentLogAnnotations, annotations),
    ambient: captureAmbient(),
  }
}

/** What handlers and jobs see of a delivery: it has its request id, and they cannot settle it. */
export const messageOf = (delivery: Message, { requestId }: Origin): Message | InvalidBody => {
  const { body, headers } = delivery
  if (!isBytes(body)) return new InvalidBody({ reason: `it must be a Uint8Array, but is ${show(body)}` })
  return { ...fieldsOf(delivery), headers: { ...headers, [requestIdHeader]: requestId } }
}
