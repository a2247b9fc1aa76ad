import type * as Context from "effect/Context"
import { Flights } from "../flight/flights.ts"
import type { SingleFlight } from "../flight/options.ts"
import { type Form, forms } from "./form.ts"

/**
 * `make` outside a fiber: the caller must close it. In the `"promise"` form, keys compare as in a `Map`.
 *
 * @deprecated Use `make`, or `createSingleFlight` of `@millrace/promise`.
 */
export const makeSingleFlightUnsafe = <K = unknown>(
  _context: Context.Context<never>,
  form: Form = "effect",
): SingleFlight<K> => new Flights(forms[form].conventions)
