import { currentTask } from "@millrace/threads/worker"

export function countWords(text: string): number {
  const words = text.split(" ").length
  currentTask().charge({ words })
  return words
}
