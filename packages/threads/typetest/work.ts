/** The type of a user's module. */
export interface Work {
  add(a: number, b: number): number
  greet(name: string, loudly?: boolean): Promise<string>
  readonly version: string
}
