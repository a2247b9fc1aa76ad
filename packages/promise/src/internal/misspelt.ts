import { distance, warnOfUnknown } from "@millrace/core/private"

/** The options that core does not know, and so cannot suggest. */
export const ownNames: ReadonlyArray<string> = ["signal", "join"]

/** Comparing costs more than a call does, so names that have passed are remembered, up to a bound. */
const passed = new Set<string>()

/** Warns of each option that is within two letters of one of `ownNames`, and gives the options without those. */
export const withoutMisspelt = <O extends object>(options: O): O => {
  let kept = options
  for (const name in options) {
    if (passed.has(name)) continue
    if (!ownNames.includes(name) && ownNames.some((own) => distance(name.toLowerCase(), own) <= 2)) {
      warnOfUnknown({ [name]: options[name] }, ownNames)
      kept = { ...kept, [name]: undefined }
    } else if (passed.size < 1000) passed.add(name)
  }
  return kept
}
