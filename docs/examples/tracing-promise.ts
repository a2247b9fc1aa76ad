import { createPool } from "@millrace/promise"
import { AsyncLocalStorage } from "node:async_hooks"

const request = new AsyncLocalStorage<string>()
const pool = createPool(1)

const query = async () => console.log(`query in ${request.getStore()}`)
await Promise.all(["GET /a", "GET /b"].map((name) => request.run(name, () => pool.run(query))))

// Output:
// query in GET /a
// query in GET /b
