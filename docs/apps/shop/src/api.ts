import * as ErrorSchemas from "@millrace/core/ErrorSchemas"
import { Schema } from "effect"
import { HttpApi, HttpApiEndpoint, HttpApiGroup } from "effect/http-api"

export class NotFound extends Schema.TaggedError<NotFound>()("NotFound", { id: Schema.Int }, { httpApiStatus: 404 }) {}

export class OutOfStock extends Schema.TaggedError<OutOfStock>()(
  "OutOfStock",
  { id: Schema.Int },
  { httpApiStatus: 409 },
) {}

const Positive = Schema.Int.check(Schema.isGreaterThan(0))
const Product = Schema.Struct({ name: Schema.String, price: Positive, stock: Schema.Int })
const Order = Schema.Struct({ id: Schema.Int, total: Schema.Int })
export const Line = Schema.Struct({ id: Schema.Int, quantity: Positive })

const params = { id: Schema.FiniteFromString.check(Schema.isInt()) }

/** What any call may meet while the shop shuts down. Both are a 503. */
const closing = [ErrorSchemas.Closed, ErrorSchemas.Cancelled] as const

export const api = HttpApi.make("shop").add(
  HttpApiGroup.make("shop", { topLevel: true }).add(
    HttpApiEndpoint.put("putProduct", "/products/:id", { params, payload: Product }),
    HttpApiEndpoint.get("product", "/products/:id", { params, success: Product, error: [NotFound, ...closing] }),
    HttpApiEndpoint.post("order", "/orders", {
      payload: Schema.Struct({ lines: Schema.NonEmptyArray(Line) }),
      success: Order,
      error: [NotFound, OutOfStock, ...closing],
    }),
    HttpApiEndpoint.get("receipt", "/orders/:id/receipt", {
      params,
      success: Schema.String,
      error: [NotFound, ErrorSchemas.PoolFull, ErrorSchemas.TimeoutError, ...closing],
    }),
  ),
)
