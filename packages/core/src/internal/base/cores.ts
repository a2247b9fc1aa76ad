interface Platform {
  readonly navigator?: { readonly hardwareConcurrency?: number }
  readonly process?: { getBuiltinModule?(name: string): { availableParallelism?(): number } | undefined }
}

/** How many cores this process may use. */
export const cores = (): number => {
  const { navigator, process } = globalThis as Platform
  return process?.getBuiltinModule?.("node:os")?.availableParallelism?.() ?? navigator?.hardwareConcurrency ?? 1
}
