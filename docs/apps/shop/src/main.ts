import { NodeRuntime } from "@effect/platform-node"
import { Layer } from "effect"
import { server } from "./server.ts"
import { Printer } from "./services.ts"

NodeRuntime.runMain(Layer.launch(Layer.provide(server, Printer.layer)))
