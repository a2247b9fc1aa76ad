/** What the API allows in any window: to an account, and to each of its tenants. */
export const limits = { requests: 500, tokens: 90_000 }

export const tenantLimit = (tenant: unknown): number => (tenant === "free" ? 50 : 200)

export const tenants = ["free", "acme", "globex", "initech"]

/** A call costs its prompt and its answer, whose length the caller learns only afterwards. */
export interface Call {
  readonly id: number
  readonly tenant: string
  readonly prompt: number
}

export const longestPrompt = 200
export const longestAnswer = 200

export const callOf = (id: number): Call => ({
  id,
  tenant: id % 10 === 0 ? "free" : tenants[1 + (id % 3)]!,
  prompt: 50 + ((id * 37) % (longestPrompt - 49)),
})

/** An upper bound. */
export const estimate = ({ prompt }: Call): number => prompt + longestAnswer

/** The real cost. It is for the server, and for a client that is tuned with hindsight. */
export const tokensOf = ({ id, prompt }: Call): number => prompt + ((id * 7919) % (longestAnswer + 1))
