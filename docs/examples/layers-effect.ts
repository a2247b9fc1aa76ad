import { Batcher, KvCache, TaskPool } from "@millrace/core"
import { Config, ConfigProvider, Context, Effect, Layer } from "effect"

// #region services
class DbPool extends Context.Service<DbPool, TaskPool.TaskPool>()("app/DbPool") {
  static readonly layer = Layer.effect(
    this,
    Effect.gen(function* () {
      return yield* TaskPool.make({ name: "db", size: yield* Config.Int("DB_SLOTS") })
    }),
  )
}

// With `make`, the service's type is inferred: here a batcher with every error that it can give.
class Users extends Context.Service<Users>()("app/Users", {
  make: Effect.gen(function* () {
    return yield* Batcher.make({
      pool: yield* DbPool,
      maxSize: yield* Config.withDefault(Config.Int("USERS_BATCH"), 100),
      run: (ids: Array<number>) => Effect.succeed(ids.map((id) => `user ${id}`)),
    })
  }),
}) {
  static readonly layer = Layer.effect(this, this.make)
}

class Greetings extends Context.Service<Greetings>()("app/Greetings", {
  make: Effect.gen(function* () {
    const users = yield* Users
    return yield* KvCache.make({
      ttl: yield* Config.Duration("GREETINGS_TTL"),
      load: (id: number) => Effect.map(Batcher.load(users, id), (name) => `Hello, ${name}`),
    })
  }),
}) {
  static readonly layer = Layer.effect(this, this.make)
}

const greet = (id: number) => Greetings.use((cache) => KvCache.fetch(cache, id))

const live = Greetings.layer.pipe(Layer.provide(Users.layer), Layer.provide(DbPool.layer))
// #endregion

// #region test
const settings = ConfigProvider.layer(ConfigProvider.fromUnknown({ DB_SLOTS: 4, GREETINGS_TTL: "1 minute" }))
console.log(await Effect.runPromise(Effect.provide(greet(1), Layer.provide(live, settings))))

// The real cache, over a batcher that needs no database.
const fakeUsers = Layer.effect(
  Users,
  Batcher.make({ run: (ids: Array<number>) => Effect.succeed(ids.map(() => "test")) }),
)
const test = Layer.provide(Greetings.layer, [fakeUsers, settings])
console.log(await Effect.runPromise(Effect.provide(greet(1), test)))
// Output:
// Hello, user 1
// Hello, test
