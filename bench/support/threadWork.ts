/** What the thread benchmarks run. */

export const double = (n: number): number => n * 2

export const doubleField = ({ n }: { n: number }): { n: number } => ({ n: n * 2 })

export const churn = (steps: number): number => {
  let state = 1
  for (let step = 0; step < steps; step++) state = (Math.imul(state, 1664525) + 1013904223) | 0
  return state
}
