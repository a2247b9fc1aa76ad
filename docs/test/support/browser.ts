import { assert, describe, it } from "@effect/vitest"
import { once } from "node:events"
import { existsSync } from "node:fs"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import { delimiter, extname, join } from "node:path"
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core"
import { afterAll, beforeAll, onTestFinished } from "vitest"

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find((file) => existsSync(file))

const missing = "There is no `chromium` on PATH. On Debian: apt-get install chromium fonts-dejavu-core"

const args = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--no-first-run",
  "--disable-quic",
  "--disable-gpu",
]

/** Gives a new page. The test fails if the page logs an error or a warning, throws, or asks another host for anything. */
export type NewPage = (options?: BrowserContextOptions) => Promise<Page>

/** Tests that share a headless Chromium. Without one they are skipped, except in CI. */
export const describeInChromium = (title: string, tests: (newPage: NewPage) => void): void => {
  if (executablePath === undefined) {
    return it(title, ({ skip }) => {
      if (process.env.CI) throw new Error(missing)
      process.stderr.write(`Skipped "${title}". ${missing}\n`)
      skip(missing)
    })
  }
  describe(title, () => {
    let browser: Browser
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args })
    })
    afterAll(() => browser?.close())

    tests(async (options) => {
      const page = await browser.newPage(options)
      const problems: Array<string> = []
      page.on("pageerror", (error) => problems.push(String(error.stack)))
      page.on("console", (message) => {
        if (["error", "warning"].includes(message.type())) problems.push(`${message.text()} ${message.location().url}`)
      })
      await page.route(
        (url) => url.hostname !== "127.0.0.1",
        (route) => (problems.push(`asked for ${route.request().url()}`), route.abort()),
      )
      onTestFinished(async () => {
        await page.close()
        assert.deepStrictEqual(problems, [])
      })
      return page
    })
  })
}

const types: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".ts": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
}

export interface Served {
  readonly origin: string
  close(): void
}

/** Serves on loopback what `read` gives for each path. If it throws, there is no such file. */
export const serve = async (read: (path: string) => string | Uint8Array): Promise<Served> => {
  const server = createServer((request, response) => {
    const path = new URL(request.url!, "http://127.0.0.1").pathname.replace(/\/$/, "/index.html")
    try {
      response.setHeader("content-type", types[extname(path)] ?? "application/octet-stream").end(read(path))
    } catch {
      response.writeHead(404).end()
    }
  })
  await once(server.listen(0, "127.0.0.1"), "listening")
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => server.close().closeAllConnections(),
  }
}
