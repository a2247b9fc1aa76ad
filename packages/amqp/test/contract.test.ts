import { AmqpBroker } from "@millrace/amqp"
import { Effect } from "effect"
import { brokerContract } from "../../core/test/brokerContract.ts"
import { deadLetterContract } from "../../core/test/deadLetterContract.ts"
import { describeOnRabbit, freshName } from "./support/node.ts"

describeOnRabbit("on RabbitMQ", (rabbit) => {
  // Fewer deliveries than the contract hands a request back.
  const make = Effect.suspend(() => AmqpBroker.make({ url: rabbit.url, name: freshName(), maxDeliveries: 3 }))
  brokerContract("AmqpBroker", make)
  deadLetterContract("AmqpBroker", make)
})
