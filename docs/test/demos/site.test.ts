import { assert, describe, it } from "@effect/vitest"
import { execFile } from "node:child_process"
import { globSync, mkdtempSync, readFileSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"
import type { Page } from "playwright-core"
import { afterAll, beforeAll, expect } from "vitest"
import { sections } from "../../.vitepress/sidebar.ts"
import { describeInChromium, serve, type Served } from "../support/browser.ts"

const docs = fileURLToPath(new URL("../..", import.meta.url))
const pages = globSync("*.md", { cwd: docs }).map((file) => file.slice(0, -".md".length))

it("has every page in the sidebar", () => {
  assert.includeMembers(["index", ...Object.values(sections).flatMap(Object.keys)], pages)
})

describeInChromium("the site", (newPage) => {
  let folder: string
  let site: Served

  // The build fails on a dead link.
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "millrace-site-"))
    const args = ["node_modules/vitepress/bin/vitepress.js", "build", "--outDir", folder]
    await promisify(execFile)(process.execPath, args, { cwd: docs, env: { ...process.env, NODE_ENV: "production" } })
    site = await serve((path) => readFileSync(join(folder, path)))
  }, 300_000)

  afterAll(() => {
    site?.close()
    rmSync(folder, { recursive: true, force: true })
  })

  /** Goes to a page, and waits until Vue has taken it over. */
  const visit = async (page: Page, name: string): Promise<Page> => {
    await page.goto(`${site.origin}/${name}.html`)
    await page.waitForFunction(() => "__vue_app__" in document.querySelector("#app")!)
    return page
  }

  it("links only to headings that exist", () => {
    const html = (page: string) => readFileSync(join(folder, `${page}.html`), "utf8")
    const links = pages.flatMap((from) =>
      [...html(from).matchAll(/href="(?:\.\/([\w-]+)\.html)?#([^"]+)"/g)].map(([, to = from, id]) => ({
        from,
        to,
        id,
      })),
    )
    assert.isNotEmpty(links)
    assert.deepStrictEqual(
      links.filter(({ id, to }) => !html(to).includes(`id="${id}"`)),
      [],
    )
  })

  it("shows every page within the width of a phone", { timeout: 180_000 }, async () => {
    const page = await newPage({ viewport: { width: 375, height: 700 } })
    for (const name of pages) {
      await visit(page, name)
      if (name === "playground") await page.locator(".playground").nth(2).waitFor()
      assert.isNotEmpty(await page.locator("h1").innerText(), name)
      assert.isAtMost(await page.evaluate(() => document.documentElement.scrollWidth), 375, name)
    }
  })

  it("finds a page by search", async () => {
    const page = await visit(await newPage(), "index")
    await page.getByRole("button", { name: "Search" }).click()
    await page.locator("#localsearch-input").fill("recycleAfter")
    await page.locator("a.result[href*=threads]").first().click()
    await page.getByRole("heading", { level: 1, name: "Threads" }).waitFor()
  })

  it("shows one form at a time, in tabs", async () => {
    const group = (await visit(await newPage(), "slot-server")).locator(".vp-code-group").first()
    assert.match(await group.innerText(), /createServer/)
    await group.locator("label", { hasText: "Effect" }).click()
    assert.match(await group.innerText(), /SlotServer\.make/)
    assert.notMatch(await group.innerText(), /createServer/)
  })

  /** A panel of the playground with these settings, on a clock that only `run` advances. */
  const play = async (tag: string, settings: Record<string, number | string>) => {
    const page = await newPage({ reducedMotion: "reduce" })
    await page.clock.install({ time: 0 })
    await page.goto(`${site.origin}/playground.html`)
    await page.locator(".playground").nth(2).waitFor()
    await page.clock.pauseAt(3_600_000)
    const panel = page.locator(tag)
    const set = (label: string, value: number | string) => {
      const control = panel.getByLabel(label, { exact: true })
      return typeof value === "number" ? control.fill(String(value)) : control.selectOption(value)
    }
    const press = (name: string) => panel.getByRole("button", { name }).dispatchEvent("click")
    for (const [label, value] of Object.entries(settings)) await set(label, value)
    await press("Start")
    return {
      page,
      press,
      set,
      bars: (selector: string) => panel.locator(selector).count(),
      /** Lets time pass, and gives the panel's figures. */
      async run(ms: number): Promise<Record<string, number>> {
        await page.clock.runFor(ms)
        const [labels, values] = [
          await panel.locator("dt").allTextContents(),
          await panel.locator("dd").allTextContents(),
        ]
        return Object.fromEntries(labels.map((label, index) => [label, parseFloat(values[index]!)]))
      },
    }
  }

  // A run begins with one task for each slot, and a task takes from 600 to 1700 ms.
  describe("the playground's pool", () => {
    const quiet = { Size: 2, Queue: 3, Arrivals: 0, "Failure rate": 0 }

    it.each([
      ["reject", { queued: 3, rejected: 7, cancelled: 0 }, "[data-lane=lost] [data-kind=rejected]", 7],
      ["dropNewest", { queued: 3, rejected: 0, cancelled: 7 }, "[data-lane=lost] [data-kind=dropped]", 7],
      ["dropOldest", { queued: 3, rejected: 0, cancelled: 7 }, "[data-lane=lost] [data-kind=dropped]", 7],
      ["wait", { queued: 3, rejected: 0, cancelled: 0 }, "[data-lane=producer] [data-kind=blocked]", 1],
      ["callerRuns", { queued: 3, rejected: 0, cancelled: 0 }, "[data-lane=producer] [data-kind=running]", 1],
    ])("meets a burst with %s", async (policy, figures, drawn, count) => {
      const pool = await play("millrace-pool", { ...quiet, "When full": policy })
      await pool.press("Add 10 tasks")
      expect(await pool.run(300)).toMatchObject({ running: 2, ...figures })
      assert.strictEqual(await pool.bars(drawn), count)
      assert.strictEqual(await pool.bars("[data-lane^=slot] [data-kind=running]"), 2)
    })

    it("starts queued tasks when it grows, and stops none when it shrinks", async () => {
      const pool = await play("millrace-pool", { ...quiet, Queue: 10 })
      await pool.press("Add 10 tasks")
      await pool.run(100)
      await pool.set("Size", 8)
      expect(await pool.run(100)).toMatchObject({ running: 8, queued: 4 })
      await pool.set("Size", 1)
      expect(await pool.run(100)).toMatchObject({ running: 8, cancelled: 0 })
      assert.strictEqual(await pool.bars(".lane:visible [data-kind=running]"), 8)
      expect(await pool.run(1600)).toMatchObject({ running: 1 })
    })

    it("fails tasks at the chosen rate", async () => {
      const pool = await play("millrace-pool", { ...quiet, Queue: 0 })
      expect(await pool.run(1800)).toMatchObject({ succeeded: 2, failed: 0 })
      await pool.set("Failure rate", 100)
      await pool.press("Add 10 tasks")
      expect(await pool.run(1900)).toMatchObject({ succeeded: 2, failed: 2 })
      assert.strictEqual(await pool.bars(".bar[data-kind=failed]"), 2)
    })

    it("makes a new pool for a new policy", async () => {
      const pool = await play("millrace-pool", { ...quiet, "When full": "wait" })
      await pool.press("Add 10 tasks")
      await pool.run(100)
      await pool.set("When full", "reject")
      expect(await pool.run(100)).toMatchObject({ running: 2, queued: 0 })
      assert.strictEqual(await pool.bars(".bar[data-kind=cancelled]"), 2)
    })

    it("stops when the reader leaves the page", async () => {
      const pool = await play("millrace-pool", quiet)
      await pool.run(100)
      const panel = await pool.page.locator("millrace-pool").elementHandle()
      await pool.page.locator(".VPSidebar").getByText("Threads").dispatchEvent("click")
      await pool.page.getByRole("heading", { level: 1, name: "Threads" }).waitFor()
      assert.strictEqual(await panel!.evaluate((node) => node.querySelectorAll(".bar[data-kind=cancelled]").length), 2)
    })
  })

  // A run begins with 12 tasks for 4 slots. Each takes 400 ms and is estimated at 100 tokens, and a window is 3 seconds.
  describe("the playground's quotas", () => {
    const roomy = { Requests: 20, Tokens: 2000, "Real cost": 100, Arrivals: 0 }

    it("fills a quota, and drains it", async () => {
      const pool = await play("millrace-quotas", { ...roomy, Requests: 8 })
      expect(await pool.run(2000)).toMatchObject({ requests: 8, tokens: 800, succeeded: 8, queued: 4 })
      assert.strictEqual(await pool.bars('[data-lane=requests] .bar:last-child[style*="--level: 1;"]'), 1)
      expect(await pool.run(2000)).toMatchObject({ requests: 4, tokens: 400, succeeded: 12 })
      expect(await pool.run(2500)).toMatchObject({ requests: 0, tokens: 0 })
    })

    it("frees what a task does not use, and follows a new limit", async () => {
      const pool = await play("millrace-quotas", { ...roomy, Tokens: 400, "Real cost": 50 })
      expect(await pool.run(2000)).toMatchObject({ tokens: 350, succeeded: 7 })
      await pool.set("Tokens", 500)
      expect(await pool.run(100)).toMatchObject({ tokens: 450, running: 1 })
    })

    it("starts nothing for two seconds after a 429", async () => {
      const pool = await play("millrace-quotas", roomy)
      await pool.run(200)
      await pool.press("Get a 429")
      expect(await pool.run(1900)).toMatchObject({ running: 0, succeeded: 4 })
      assert.strictEqual(await pool.bars("[data-lane=cool-down] .bar"), 1)
      assert.strictEqual(await pool.bars("dd:text-is('coolDown')"), 1)
      expect(await pool.run(200)).toMatchObject({ running: 4 })
    })
  })

  // A run begins with one request, which is 8 seconds of work.
  describe("the playground's slot server", () => {
    it("lends its idle slots, and reclaims one for a request", async () => {
      const server = await play("millrace-server", { Slots: 4, Requests: 0 })
      expect(await server.run(400)).toMatchObject({ requests: 1, lent: 3, reclaimed: 0 })
      await server.press("Send a request")
      expect(await server.run(400)).toMatchObject({ requests: 2, lent: 2, reclaimed: 1 })
      assert.strictEqual(await server.bars(".bar[data-kind=displaced]"), 1)
      expect(await server.run(5000)).toMatchObject({ served: 2, empty: 4 })
    })

    it("leaves them empty when lending is off", async () => {
      const server = await play("millrace-server", { Slots: 4, Requests: 0, "Idle slots": "stay idle" })
      expect(await server.run(3000)).toMatchObject({ requests: 1, lent: 0, empty: 3, served: 0 })
    })
  })
})
