/** An error of ours. Its `name` equals its `_tag`. */
export interface Tagged<Tag extends string> extends Error {
  readonly _tag: Tag
}

/** The class of an error, which is made from its own fields. `Also` names those that every `Error` may have. */
export interface ErrorClass<E extends Tagged<string>, Also extends keyof E = never> {
  new (fields: Pick<E, Exclude<keyof E, keyof Tagged<string>> | Also>): E
  readonly prototype: E
}
