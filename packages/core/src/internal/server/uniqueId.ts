let prefix: string | undefined
let count = 0

const randomHex = (bytes: number): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, "0")).join("")

/** An id that no other call gives, in any process. Unlike `crypto.randomUUID`, it works on pages without TLS. */
export const uniqueId = (): string => `${(prefix ??= randomHex(10))}-${(count++).toString(36)}`
