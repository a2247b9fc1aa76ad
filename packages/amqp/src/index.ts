export * as AmqpBroker from "./AmqpBroker.ts"
export * from "./Errors.ts"
export type { AmqpEvent } from "./shapes.ts"
