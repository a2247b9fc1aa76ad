import * as fs from "node:fs"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { root } from "../build/packages.ts"
import { run } from "./shell.ts"

/** A project outside the checkout, with the machine's own Node and npm. Installing needs npm's registry. */
export class Project {
  private readonly parent = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "millrace-install-")))
  readonly folder: string = join(this.parent, "project")
  /** An empty folder beside it, for what it installs from. */
  readonly source: string = join(this.parent, "source")

  /** Starts as a copy of that folder of `packaging`. */
  constructor(template: string) {
    fs.mkdirSync(this.source)
    this.write("package.json", '{ "type": "module" }')
    fs.cpSync(join(root, "packaging", template), this.folder, { recursive: true })
  }

  path(...parts: Array<string>): string {
    return join(this.folder, ...parts)
  }

  read(file: string): string {
    return fs.readFileSync(this.path(file), "utf8")
  }

  write(file: string, text: string): void {
    fs.mkdirSync(dirname(this.path(file)), { recursive: true })
    fs.writeFileSync(this.path(file), text)
  }

  run(command: string, ...args: ReadonlyArray<string>): Promise<string> {
    return run(this.folder, command, ...args)
  }

  async install(...specs: ReadonlyArray<string>): Promise<void> {
    await this.run("npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...specs)
  }

  /** Where npm has put packages, such as `node_modules/effect`. */
  installed(): Array<string> {
    return Object.keys((JSON.parse(this.read("package-lock.json")) as { packages: object }).packages).filter(Boolean)
  }

  remove(): void {
    fs.rmSync(this.parent, { recursive: true })
  }
}
