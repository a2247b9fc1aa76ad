/** The delays that have a queue. Their names are part of the stored format. */

const second = 1000
const minute = 60 * second
const hour = 60 * minute
const day = 24 * hour

const steps = [
  ...[1, 2, 3, 5].map((n) => n * 100),
  ...[1, 2, 3, 5, 10, 15, 30].map((n) => n * second),
  ...[1, 2, 3, 5, 10, 15, 30].map((n) => n * minute),
  ...[1, 2, 3, 6, 12].map((n) => n * hour),
]

/** RabbitMQ refuses a time to live of more than ten years. */
const longest = 2048 * day

/** The shortest delay with a queue that is at least `ms`. From 100 ms on, that is less than twice as long. */
export const roundUpDelay = (ms: number): number =>
  steps.find((step) => step >= ms) ?? Math.min(day * 2 ** Math.max(0, Math.ceil(Math.log2(ms / day))), longest)
