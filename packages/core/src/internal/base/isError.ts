/** `instanceof` alone misses an error of another realm, such as `node:vm` makes, or Node itself under Jest. */
export const isError = (value: unknown): value is Error => {
  if (value instanceof Error) return true
  const tag = Object.prototype.toString.call(value)
  return tag === "[object Error]" || tag === "[object DOMException]"
}
