import { check } from "@millrace/core/private"

/** One call of an export, checked. */
export interface Request {
  readonly name: string
  readonly args: ReadonlyArray<unknown>
  readonly transfer: ReadonlyArray<object> | undefined
  readonly onProgress: ((value: unknown) => unknown) | undefined
}

/** The task options that a request is made from, in either form. */
export interface RequestOptions {
  readonly transfer?: unknown
  readonly onProgress?: Request["onProgress"]
}

const transferables = (transfer: unknown): ReadonlyArray<object> =>
  Array.isArray(transfer)
    ? transfer.map((item: object) => check.record("each item of transfer", item))
    : check.refuse("transfer", "an array of buffers", transfer)

export const requestOf = (name: string, args: unknown, options: RequestOptions | undefined): Request => ({
  name: check.text("name", name),
  args: Array.isArray(args) ? args : check.refuse("args", "an array of arguments", args),
  transfer:
    options === undefined || check.record("options", options).transfer === undefined
      ? undefined
      : transferables(options.transfer),
  onProgress: check.optionalCallable("onProgress", options?.onProgress),
})
