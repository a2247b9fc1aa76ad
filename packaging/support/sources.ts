/** The two things that a user can install from. Each is made in an empty folder, and gives npm's arguments. */
import { readdirSync } from "node:fs"
import { join } from "node:path"
import { pathToFileURL } from "node:url"
import { packages, root } from "../build/packages.ts"
import { run } from "./shell.ts"

export const tarballs = async (folder: string): Promise<Array<string>> => {
  await run(folder, "npm", "pack", ...packages.map((each) => each.folder))
  return readdirSync(folder).map((file) => join(folder, file))
}

/** Commits the working tree to a new repository, so the checkout may be edited, shallow, detached or no clone at all. */
export const gitUrl = async (folder: string): Promise<Array<string>> => {
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgSign=false"]
  const git = [`--git-dir=${folder}`, `--work-tree=${root}`, ...settings.flatMap((setting) => ["-c", setting])]
  await run(folder, "git", "init", "--bare")
  await run(root, "git", ...git, "add", "--all")
  await run(root, "git", ...git, "commit", "--no-verify", "--message=Snapshot")
  return [`git+${pathToFileURL(folder).href}`]
}
