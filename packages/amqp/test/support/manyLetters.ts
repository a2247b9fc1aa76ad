// Streams, replays and discards many dead letters, and prints the most memory that each step has held.
import { amqpBroker } from "@millrace/amqp/promise"

const [url, name, count] = [process.argv[2]!, process.argv[3]!, Number(process.argv[4])]
const broker = await amqpBroker({ url, name })

const live = (): number => {
  gc!()
  gc!()
  const { arrayBuffers, heapUsed } = process.memoryUsage()
  return heapUsed + arrayBuffers
}
const before = live()

/** `step` calls `see` for each letter, and gives its own count. */
const measure = async (step: (see: () => true) => Promise<number>) => {
  let [seen, peak] = [0, 0]
  const start = performance.now()
  const result = await step(() => {
    if (++seen % (count / 10) === 0) peak = Math.max(peak, live() - before)
    return true
  })
  return { result, peak, ms: Math.round(performance.now() - start) }
}

const stream = await measure(async (see) => {
  let sum = 0
  for await (const { headers } of broker.streamDeadLetters()) if (see()) sum += headers.n as number
  return sum
})
const replay = await measure((see) =>
  broker.replayDeadLetters({ where: ({ headers }) => see() && (headers.n as number) % 10 === 0 }),
)
const discard = await measure((see) => broker.discardDeadLetters({ where: see }))
await broker.close()
console.log(JSON.stringify({ stream, replay, discard }))
