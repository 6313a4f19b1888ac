/** Optional calls that a wrapper need not know of: none of them is used once a call that it stands for is replaced. */
import type * as Effect from "effect/Effect"
import type { FileError } from "../FileError.js"
import type { Driver } from "./driver.js"
import type {
  Feature,
  FollowOptions,
  Handle,
  SignOptions,
  Stat,
  TreeOptions,
  TreePage,
  UploadOptions,
} from "./values.js"

type Call<A> = Effect.Effect<A, FileError>

/** One result for each path, in order. A failure takes its result's place. */
type Each<A> = Effect.Effect<ReadonlyArray<A | FileError>>

/** What a back end can do in one step, where the primitives take many or cannot promise as much. */
export interface Extensions {
  /** `stat` for each path, or `lstat` with `followLinks: false`. */
  readonly statMany: (paths: ReadonlyArray<string>, options?: FollowOptions) => Each<Stat>
  /** The bytes of each regular file of at most `limit` bytes. Anything else may be EFBIG, and is then left unread. */
  readonly readMany: (paths: ReadonlyArray<string>, limit: number) => Each<Uint8Array>
  /**
   * Removes what a listing has shown. A path that ends in `/` is a directory, whose contents come before it or in an
   * earlier call. What has gone since may succeed, and so may a directory that stays because it has new contents. The
   * directory that holds all of `paths` stays; one below it that is left empty may go without being named.
   */
  readonly unlinkMany: (paths: ReadonlyArray<string>) => Each<void>
  /** One page of all that lies under a directory, at every depth. */
  readonly listTree: (path: string, options?: TreeOptions) => Call<TreePage>
  /**
   * Begins to write a whole file, through `write` without a position. Nothing shows until `finishUpload`. The handle
   * must be closed, which abandons an upload that is not finished.
   */
  readonly startUpload: (path: string, options?: UploadOptions) => Call<Handle>
  /** Puts the file in place in one step, if the upload's condition still holds, and gives its `version`. */
  readonly finishUpload: (handle: Handle) => Call<string>
  /** Copies a regular file in one step, as an upload to `to` would, but with no bytes through this process. */
  readonly copyWhole: (from: string, to: string, options?: UploadOptions) => Call<void>
  /** A URL that lets its holder download or upload the file, with no credentials. */
  readonly signUrl: (path: string, options: SignOptions) => Call<string>
  /**
   * Tells `listener` of each name in a directory that came or went (`renamed`) or was written to, until the function that
   * it gives is called. With no name, anything there may have changed, and it may hear no more.
   */
  readonly listen: (path: string, listener: (name?: string, renamed?: boolean) => void) => Call<() => void>
  /** What the back end that holds `path` can do. Only a driver that joins several back ends has it. */
  readonly abilities: (path: string) => Call<Abilities>
}

/** What one of several back ends can do. */
export interface Abilities {
  readonly lacks: ReadonlyArray<Feature>
  readonly extensions: ReadonlyArray<keyof Extensions>
  /** Who makes the calls there. Default: the driver's own `user`. */
  readonly uid?: number | undefined
}

const reading = ["open", "stat", "read", "close", "readFile"] as const
const writing = ["open", "write", "truncate", "close", "rename", "link", "writeFile"] as const

const standsFor: Record<keyof Extensions, ReadonlyArray<keyof Driver>> = {
  statMany: ["stat", "lstat"],
  readMany: reading,
  unlinkMany: ["unlink", "removeDirectory"],
  listTree: ["list", "listMany", "stat", "lstat"],
  startUpload: writing,
  finishUpload: writing,
  copyWhole: [...reading, ...writing, "copyFile"],
  signUrl: [...reading, ...writing],
  listen: ["watch"],
  abilities: [],
}

// A spread carries a symbol along, and a wrapper that goes through `Object.entries` does not meet it.
const key: unique symbol = Symbol.for("effect-pathkit/Driver/extensions")

interface Extended extends Driver {
  readonly [key]?: { readonly calls: Partial<Extensions>; readonly base: Driver }
}

/** `driver`, with `calls` in place of any extensions that it had. They must agree with its own calls. */
export const extend = (driver: Driver, calls: Partial<Extensions>): Driver => {
  const extended: Extended = { ...driver, [key]: { calls, base: { ...driver } } }
  return extended
}

/** An extension of `driver`, unless it has none of that name, or a wrapper has replaced a call that it would go past. */
export const extension = <Name extends keyof Extensions>(driver: Driver, name: Name): Extensions[Name] | undefined => {
  const found = (driver as Extended)[key]
  // A shortcut that a wrapper has only left out is no call to go past.
  const isOwn = (call: keyof Driver): boolean => driver[call] === undefined || driver[call] === found?.base[call]
  return found?.calls[name] && standsFor[name].every(isOwn) ? found.calls[name] : undefined
}

/** Whether the back end has an extension of that name which `extension` withholds, because of a wrapper. */
export const isWithheld = (driver: Driver, name: keyof Extensions): boolean =>
  (driver as Extended)[key]?.calls[name] !== undefined && extension(driver, name) === undefined
