/** Keeps its thread from doing anything else. */
export const spin = (ms: number): void => {
  for (const end = performance.now() + ms; performance.now() < end;);
}
