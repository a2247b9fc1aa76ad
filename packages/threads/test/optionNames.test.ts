import { assert, describe, it, vi } from "@effect/vitest"
import { onTestFinished } from "vitest"
import { forms } from "./forms.ts"

const watchWarnings = (): (() => Array<unknown>) => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  return () => warn.mock.calls.map(([text]) => text)
}

const warning = (name: string, nearest: string): string =>
  `millrace: the option ${name} is unknown here, and has no effect. Did you mean ${nearest}?`

describe.each(forms)("$form form", ({ form, open }) => {
  it("warns once of an unknown option, and names the nearest of a pool's or of a thread's", async () => {
    const warnings = watchWarnings()
    // A text is given once in a process, so each form has its own mistakes.
    const end = form[0]!
    const options = { [`recycleAftr${end}`]: 1, [`queu${end}`]: 1 }
    const runOptions = { [`transfr${end}`]: [], [`priorty${end}`]: 1 }
    for (const pool of [open(options), open(options)]) assert.strictEqual(await pool.run("add", [1, 2], runOptions), 3)
    assert.deepStrictEqual(warnings(), [
      warning(`recycleAftr${end}`, "recycleAfter"),
      warning(`queu${end}`, "queue"),
      warning(`transfr${end}`, "transfer"),
      warning(`priorty${end}`, "priority"),
    ])
  })

  it("warns of none of its own", async () => {
    const warnings = watchWarnings()
    const ofThreads = { min: 0, idleTimeout: 1e6, killTimeout: 1e6, recycleAfter: 9, dispose: "whoAmI" }
    const ofNode = { resourceLimits: {}, workerData: 1, execArgv: [], env: {} }
    const pool = open({ ...ofThreads, ...ofNode, queue: 1, grace: 0, quotas: [{ unit: "tokens", limit: 1 }] })
    const { signal } = new AbortController()
    const options = { transfer: [], onProgress() {}, timeout: 1e6, priority: 1, key: 1, cost: { tokens: 1 }, signal }
    assert.strictEqual(await pool.run("add", [1, 2], options), 3)
    assert.deepStrictEqual(warnings(), [])
  })

  it("still refuses the options of other libraries", () => {
    assert.throws(() => open({ concurrency: 2 } as object), /^concurrency must be left out in favour of size/)
  })
})
