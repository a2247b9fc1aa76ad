import { currentTask } from "@millrace/threads/worker"

export const double = (n: number): number => (currentTask().progress("half way"), n * 2)

export const spin = (): never => {
  for (;;);
}

export const exit = (): never => process.exit(3)
