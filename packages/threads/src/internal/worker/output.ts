/**
 * A thread's console output goes through the main thread, a piece at a time, and what is left when the thread or the
 * process ends is lost. So a task answers only once its output is out.
 */

/** If nobody reads the process's output, tasks go on after this many milliseconds. */
const longestWait = 1000

export const hasOutput = (): boolean => process.stdout.writableLength + process.stderr.writableLength > 0

export const flushOutput = (): Promise<void> =>
  new Promise((resolve) => {
    const timer = setTimeout(resolve, longestWait)
    const busy = [process.stdout, process.stderr].filter((stream) => stream.writableLength > 0)
    void Promise.all(busy.map((stream) => new Promise((flushed) => stream.write("", flushed)))).then(() => {
      clearTimeout(timer)
      resolve()
    })
  })
