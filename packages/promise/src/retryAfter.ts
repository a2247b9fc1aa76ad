import * as Retry from "@millrace/core/Retry"

/**
 * The milliseconds that an HTTP response asks us to wait, by `retry-after-ms` or `Retry-After`, or `undefined`. It takes
 * a response, or the error of an HTTP client, also as another error's `cause`. Give it as `delay` or `coolDown.after`.
 */
export const retryAfter: {
  (attempt: number, error: unknown): number | undefined
  (errorOrResponse: unknown): number | undefined
} = Retry.after
