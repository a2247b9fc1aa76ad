import { MemoryBroker } from "@millrace/core"
import { brokerContract } from "./brokerContract.ts"

brokerContract("MemoryBroker", MemoryBroker.make)
