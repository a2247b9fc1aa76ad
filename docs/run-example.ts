// Runs an example by name, or lists them all.
import { exampleNames } from "./examples.ts"

const [name] = process.argv.splice(2, 1)
const names = exampleNames()

if (name === undefined) console.log(names.join("\n"))
else if (names.includes(name)) await import(`./examples/${name}.ts`)
else {
  console.error(`There is no example named "${name}". Run this with no name to list them.`)
  process.exitCode = 2
}
