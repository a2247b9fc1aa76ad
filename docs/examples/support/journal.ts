const buffered: Array<string> = []

export function record(line: string): void {
  buffered.push(`${process.env["REGION"]}: ${line}`)
}

export function flush(): void {
  for (const line of buffered.splice(0)) console.log(line)
}
