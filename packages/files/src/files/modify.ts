/** Reading, changing and replacing a file as one turn. */
import { readDecoded, type ReadOptions } from "@pathkit/driver/contents/read"
import type { Driver } from "@pathkit/driver/Driver"
import { unless } from "@pathkit/driver/errors/recover"
import { orFail } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { finalTarget, realEntry } from "@pathkit/driver/paths/realPath"
import { originOf } from "@pathkit/driver/port/origin"
import { foldName } from "@pathkit/path/path/names"
import type { EncodingOptions } from "@pathkit/text/decode"
import { encode } from "@pathkit/text/encode"
import { encodingNamed, unitWidth } from "@pathkit/text/encodings"
import * as Effect from "effect/Effect"
import * as Predicate from "effect/Predicate"
import { exclusive } from "./locks.js"
import type { CreateOptions } from "./write.js"
import { writeAtomic } from "./writeAtomic.js"

/** From the old value to the new one, directly or by an effect. */
export type Change<A, E = never, R = never> = (current: A) => A | Effect.Effect<A, E, R>

/** How `modify` reads a file, and what it does if there is none. */
export interface ModifyOptions<A> extends ReadOptions, EncodingOptions, CreateOptions {
  /** What a missing file counts as holding. Without it, a missing file is `NotFound`. */
  readonly initial?: A | undefined
}

/** How a value is kept as text. `print` also gets the text that it replaces, if there is any. */
export interface Syntax<A, R> {
  readonly parse: (text: string) => Effect.Effect<A, FileError, R>
  readonly print: (value: A, old: string | undefined) => Effect.Effect<string, FileError, R>
}

export const plainText: Syntax<string, never> = { parse: Effect.succeed, print: (text) => Effect.succeed(text) }

// In Effect 3 an `Option` and an `Either` are effects too, but here they can only be the new value.
const isValue = <A, E, R>(next: A | Effect.Effect<A, E, R>): next is A =>
  !Effect.isEffect(next) || ["Some", "None", "Left", "Right"].some((tag) => Predicate.isTagged(next, tag))

export const modify = <A, R, E, R2>(
  driver: Driver,
  path: string,
  syntax: Syntax<A, R>,
  change: Change<A, E, R2>,
  options: ModifyOptions<A> | undefined,
): Effect.Effect<A, E | FileError, R | R2> => {
  const turn = Effect.gen(function* () {
    const old = yield* unless(options?.initial === undefined ? [] : ["NotFound"], readDecoded(driver, path, options))
    const next = change(old ? yield* syntax.parse(old.text) : (options?.initial as A))
    const value = isValue(next) ? next : yield* next
    const text = yield* syntax.print(value, old?.text)
    if (text === old?.text) return value
    const encoding = encodingNamed(options?.encoding ?? "utf-8") ?? "utf-8"
    const bytes = yield* orFail("write", path, encode(text, old ?? { encoding, bom: unitWidth(encoding) > 1 }))
    yield* writeAtomic(driver, path, bytes, options)
    return value
  })
  // Each write makes a new inode, so what stays the same from turn to turn is the name that the links end at.
  const key = Effect.flatMap(finalTarget(driver, path), (target) => realEntry(driver, target))
  return Effect.flatMap(key, (real) =>
    exclusive(foldName(originOf(driver, real), driver.rules), { operation: "modify", path }, turn),
  )
}
