import { afterAll, beforeAll, describe, it } from "@effect/vitest"
import {
  type Rabbit,
  rabbitMissing,
  type RabbitOptions,
  startRabbit,
} from "../../../../docs/examples/support/rabbit.ts"

/** Tests that need RabbitMQ. Without it they are skipped with a note on how to get it, and in CI they fail. */
export const describeIfInstalled = (title: string, tests: () => void): void => {
  if (rabbitMissing === undefined) return void describe(title, tests)
  it(title, ({ skip }) => {
    if (process.env.CI) throw new Error(rabbitMissing)
    process.stderr.write(`Skipped "${title}". ${rabbitMissing}\n`)
    skip(rabbitMissing)
  })
}

/** Tests that share a private node. `rabbit` is filled in before the first of them runs. */
export const describeOnRabbit = (title: string, tests: (rabbit: Rabbit) => void, options?: () => RabbitOptions): void =>
  describeIfInstalled(title, () => {
    const rabbit = {} as Rabbit
    beforeAll(async () => void Object.assign(rabbit, await startRabbit(options?.())))
    afterAll(() => rabbit.stop?.())
    tests(rabbit)
  })

/** The name of a fleet that no other test uses. */
export const freshName = (): string => `test-${crypto.randomUUID().slice(0, 8)}`
