const moved =
  "The worker file of @millrace/threads is not where it was installed, most likely since a bundler has moved the " +
  'code that starts it. Mark "@millrace/threads" as external in the bundler, and install it beside the output.'

const entryFile = (): string => {
  try {
    return new URL(`../worker/threadEntry.${import.meta.url.endsWith(".ts") ? "ts" : "js"}`, import.meta.url).href
  } catch (cause) {
    // A bundle in CommonJS has no `import.meta.url`.
    throw new Error(moved, { cause })
  }
}

/**
 * What a `Worker` is started with. A thread inherits the process's options, and under `--input-type` Node refuses a file
 * as its entry. Filtering them is no way out, since Node refuses a list that holds any of V8's. So the entry is a script
 * that imports the file.
 */
export const workerEntry = (): URL => {
  const script = `await import(${JSON.stringify(entryFile())}).catch((cause) => {
    throw cause?.code === "ERR_MODULE_NOT_FOUND" ? new Error(${JSON.stringify(moved)}, { cause }) : cause
  })`
  return new URL(`data:text/javascript,${encodeURIComponent(script)}`)
}
