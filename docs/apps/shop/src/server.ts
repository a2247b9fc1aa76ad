import { NodeHttpServer } from "@effect/platform-node"
import { Config, Duration, Layer } from "effect"
import { HttpRouter } from "effect/http"
import { HttpApiBuilder } from "effect/http-api"
import { createServer } from "node:http"
import { api } from "./api.ts"
import { database } from "./database.ts"
import { handlers } from "./handlers.ts"
import { Listings, PrintPool, Stock } from "./services.ts"

const listener = NodeHttpServer.layerConfig(createServer, {
  host: Config.succeed("127.0.0.1"),
  port: Config.withDefault(Config.Int("PORT"), 3000),
  gracefulShutdownTimeout: Config.withDefault(Config.Duration("GRACE"), Duration.seconds(10)),
})

// #region layers
/** Layers close from top to bottom: requests get their grace, then the services close, and then the database. */
export const server = HttpRouter.serve(Layer.provide(HttpApiBuilder.layer(api), handlers)).pipe(
  Layer.provideMerge(listener),
  Layer.provideMerge([Stock.layer, Listings.layer, PrintPool.layer]),
  Layer.provideMerge(database),
)
// #endregion
