/** From the bytes of a file and a change to the bytes that replace them. It makes no driver call. */
import { withEncoding } from "@pathkit/driver/contents/encoding"
import { orFail } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { decode, type EncodingOptions } from "@pathkit/text/decode"
import { encode, formatFor } from "@pathkit/text/encode"
import * as Effect from "effect/Effect"
import * as Predicate from "effect/Predicate"
import { wrongContents } from "./pieces.js"

/** From the old value to the new one, directly or by an effect. */
export type Change<A, E = never, R = never> = (current: A) => A | Effect.Effect<A, E, R>

/** A change that is an `async` function. Its rejection is a defect, like an exception in any other. */
export type AsyncChange<A> = (current: A) => PromiseLike<A>

export const asChange =
  <A, E, R>(change: Change<A, E, R> | AsyncChange<A>): Change<A, E, R> =>
  (current) => {
    const next = change(current)
    return Predicate.isPromiseLike(next) ? Effect.promise(() => next as PromiseLike<A>) : next
  }

/** How a value is kept as text. */
export interface Syntax<A, R> {
  /** The text of a new file. */
  readonly print: (value: A) => Effect.Effect<string, FileError, R>
  /** The value that `text` holds, and how a new value becomes an edit of that text. */
  readonly open: (
    text: string,
  ) => Effect.Effect<{ readonly value: A; readonly print: Syntax<A, R>["print"] }, FileError, R>
}

export const plainText: Syntax<string, never> = {
  print: Effect.succeed,
  open: (value) => Effect.succeed({ value, print: Effect.succeed }),
}

/** The new value, and its bytes, unless the file holds them already. */
export interface Revision<A> {
  readonly value: A
  readonly bytes: Uint8Array | undefined
}

// In Effect 3 an `Option` and an `Either` are effects too, but here they can only be the new value.
const isValue = <A, E, R>(next: A | Effect.Effect<A, E, R>): next is A =>
  !Effect.isEffect(next) || ["Some", "None", "Left", "Right"].some((tag) => Predicate.isTagged(next, tag))

/** `old` is `undefined` for a missing file, which counts as holding `initial`. */
export const revise = <A, R, E, R2>(
  path: string,
  old: Uint8Array | undefined,
  syntax: Syntax<A, R>,
  change: Change<A, E, R2>,
  options: (EncodingOptions & { readonly initial?: A | undefined }) | undefined,
): Effect.Effect<Revision<A>, E | FileError, R | R2> =>
  Effect.gen(function* () {
    yield* withEncoding(options?.encoding, Effect.void)
    const stored = old && { ...(yield* orFail("read", path, decode(old, options?.encoding))), bytes: old }
    const opened = stored ? yield* syntax.open(stored.text) : { value: options?.initial as A, print: syntax.print }
    const next = change(opened.value)
    const value = isValue(next) ? next : yield* next
    const text = yield* opened.print(value)
    if (typeof text !== "string") return yield* wrongContents(path, text, "a string, which the change has to return")
    if (text === stored?.text) return { value, bytes: undefined }
    return { value, bytes: yield* orFail("write", path, encode(text, stored ?? formatFor(options?.encoding), stored)) }
  })
