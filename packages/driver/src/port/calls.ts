/** Each call of a driver, described once. A wrapper that works from here cannot forget one, and neither can this file. */
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { Subject } from "../errors/refusal.js"
import type { FileError } from "../FileError.js"
import { derive } from "./derive.js"
import type { Driver, MakeOptions, Operation, Traits } from "./driver.js"
import { extend, extension, type Extensions } from "./extensions.js"
import type { FollowOptions, Handle, OpenOptions } from "./values.js"

type Shortcut = Exclude<keyof Driver, Operation | keyof Traits>

/** The name of a primitive, a shortcut or an extension. */
export type Name = Operation | Shortcut | keyof Extensions

type Arguments<N extends Name> = Parameters<NonNullable<(Driver & Extensions)[N]>>

/** A call of a driver, as data. */
export type Call<N extends Name = Name> = { [K in N]: { readonly operation: K; readonly args: Arguments<K> } }[N]

/**
 * What a call does with the last name of a path.
 *
 * - `follow`: acts on what a link there leads to, which must exist.
 * - `followOrMake`: the same, but makes it if it is missing.
 * - `inspect`: acts on a link itself, unless a `/` follows it.
 * - `make`: needs the name to be free.
 * - `detach`: takes the name away from whatever has it.
 */
export type Use = "follow" | "followOrMake" | "inspect" | "make" | "detach"

/** What a leading argument is: a path, or a list of them, with its use; a handle; or text that is never resolved. */
export type Role = Use | "handle" | "text"

type Roles<Args> = Args extends readonly [infer First, ...infer Rest]
  ? [First] extends [Handle]
    ? readonly ["handle", ...Roles<Rest>]
    : [First] extends [string | Handle | ReadonlyArray<string>]
      ? readonly [Use | "text", ...Roles<Rest>]
      : readonly []
  : readonly []

interface Description<Args extends ReadonlyArray<unknown>, Takes = Roles<Args>> {
  readonly takes: Takes | ((...args: Args) => Takes)
  /** Whether it changes anything, or gives the means to. */
  readonly changes: boolean | ((...args: Args) => boolean)
  /** Whether it can put a link at a name, and so change what other paths mean. */
  readonly placesLinks?: true
  /** Whether it goes on telling of a path, so that one check of that path is not enough. */
  readonly lasts?: true
  /** Whether its result is a new handle. */
  readonly opens?: true
  /** For a call whose errors are those of the primitives that it stands for, the first of them. */
  readonly step?: Operation
}

type Table<Names extends Name> = { readonly [N in Names]: Description<Arguments<N>> }

const following = (options: FollowOptions | undefined): readonly [Use] =>
  options?.followLinks === false ? ["inspect"] : ["follow"]

const opening = (path: string, options: OpenOptions | undefined): readonly [Use] => {
  if (!options?.create) return options?.noFollow ? ["inspect"] : ["follow"]
  return (options.exclusive || options.noFollow) && !path.endsWith("/") ? ["make"] : ["followOrMake"]
}

const primitives: Table<Operation> = {
  open: {
    takes: opening,
    changes: (_, options) => Boolean(options?.write || options?.append || options?.create || options?.truncate),
    opens: true,
  },
  close: { takes: ["handle"], changes: false },
  read: { takes: ["handle"], changes: false },
  write: { takes: ["handle"], changes: true },
  truncate: { takes: ["handle"], changes: true },
  sync: { takes: ["handle"], changes: false },
  stat: { takes: ["follow"], changes: false },
  lstat: { takes: ["inspect"], changes: false },
  list: { takes: ["follow"], changes: false },
  makeDirectory: { takes: ["make"], changes: true },
  removeDirectory: { takes: ["detach"], changes: true },
  unlink: { takes: ["detach"], changes: true },
  rename: { takes: ["detach", "detach"], changes: true, placesLinks: true },
  link: { takes: ["inspect", "make"], changes: true, placesLinks: true },
  symlink: { takes: ["text", "make"], changes: true, placesLinks: true },
  readLink: { takes: ["inspect"], changes: false },
  realPath: { takes: ["follow"], changes: false },
  access: { takes: ["follow"], changes: false },
  chmod: { takes: ["follow"], changes: true },
  chown: { takes: (_, _owner, options) => following(options), changes: true },
  utimes: { takes: (_, _times, options) => following(options), changes: true },
  watch: { takes: ["follow"], changes: false, lasts: true },
}

const shortcuts: Table<Shortcut> = {
  listMany: { takes: ["follow"], changes: false, step: "list" },
  readFile: { takes: ["follow"], changes: false, step: "open" },
  writeFile: { takes: (path, _bytes, options) => opening(path, options), changes: true, step: "open" },
  copyFile: { takes: ["follow", "make"], changes: true },
}

const extensions: Table<keyof Extensions> = {
  statMany: { takes: (_, options) => following(options), changes: false, step: "stat" },
  readMany: { takes: ["follow"], changes: false, step: "open" },
  unlinkMany: { takes: ["detach"], changes: true, step: "unlink" },
  listTree: { takes: ["follow"], changes: false, step: "list" },
  startUpload: { takes: ["followOrMake"], changes: true, opens: true, step: "open" },
  finishUpload: { takes: ["handle"], changes: true, step: "write" },
  copyWhole: { takes: ["follow", "followOrMake"], changes: true, step: "open" },
  signUrl: { takes: ["followOrMake"], changes: (_, { method }) => method !== "GET" },
  listen: { takes: ["follow"], changes: false, lasts: true },
  abilities: { takes: ["followOrMake"], changes: false },
}

export const descriptions = { ...primitives, ...shortcuts, ...extensions } as Readonly<
  Record<Name, Description<Array<unknown>, ReadonlyArray<Role>>>
>

export const operations = Object.keys(primitives) as ReadonlyArray<Operation>

export const isPrimitive = (name: Name): name is Operation => Object.hasOwn(primitives, name)

export const isExtension = (name: Name): name is keyof Extensions => Object.hasOwn(extensions, name)

export const rolesOf = ({ args, operation }: Call): ReadonlyArray<Role> => {
  const { takes } = descriptions[operation]
  return typeof takes === "function" ? takes(...args) : takes
}

export const changes = ({ args, operation }: Call): boolean => {
  const { changes } = descriptions[operation]
  return typeof changes === "function" ? changes(...args) : changes
}

/** The paths that a call touches. A handle stands for the path that it opened. */
export const pathsOf = (call: Call): Array<string> =>
  rolesOf(call).flatMap((role, index) => {
    const target = call.args[index] as string | Handle | ReadonlyArray<string>
    return role === "text" ? [] : ((target as Handle).path ?? target)
  })

/** What a back end's error would say of `call`, had it failed at once. */
export const subjectOf = (call: Call): Subject => {
  const [path, second] = pathsOf(call)
  const destination = call.operation === "symlink" ? call.args[0] : second
  const operation = descriptions[call.operation].step ?? call.operation
  return { operation, path, ...(destination !== undefined && { destination }) }
}

/** Gives what a call would give. For `watch`, it succeeds with the stream. */
export type Answer<N extends Name = Name> = (call: Call<N>) => Effect.Effect<unknown, FileError>

const find = (driver: Driver, name: Name): unknown => (isExtension(name) ? extension(driver, name) : driver[name])

export const offers = (driver: Driver, name: Name): boolean => find(driver, name) !== undefined

/** The calls of `driver` that any wrapper can hand on: not the optional ones that last. */
export const offeredBy = (driver: Driver): Array<Name> =>
  (Object.keys(descriptions) as Array<Name>).filter(
    (name) => offers(driver, name) && (isPrimitive(name) || !descriptions[name].lasts),
  )

/** The answers of `driver`, to the calls that it offers. */
export const perform =
  (driver: Driver): Answer =>
  (call) =>
    call.operation === "watch"
      ? Effect.succeed(driver.watch(...call.args))
      : Reflect.apply(find(driver, call.operation) as () => never, driver, call.args)

/** What `driver` says about itself, with what it keeps under symbols, as `MemoryFs.dump` needs. It holds no call. */
export const traitsOf = (driver: Driver): Traits => {
  const { boundary, cwd, lacks, rules, temporary, user } = driver
  const attached = Object.getOwnPropertySymbols(driver).map((key) => [key, Reflect.get(driver, key)])
  return { ...(Object.fromEntries(attached) as object), boundary, cwd, lacks, rules, temporary, user }
}

/** A driver with the calls `names`, every primitive among them, which asks `answer` each time the effect of one runs. */
export const answering = <N extends Name>(traits: Traits, names: ReadonlyArray<N>, answer: Answer<N>): Driver => {
  const made =
    (operation: N) =>
    (...args: Array<unknown>) => {
      const answered = Effect.suspend(() => answer({ operation, args } as Call<N>))
      return operation === "watch" ? Stream.unwrap(answered as Effect.Effect<Stream.Stream<unknown>>) : answered
    }
  const calls = (wanted: boolean): object =>
    Object.fromEntries(names.filter((name) => isExtension(name) === wanted).map((name) => [name, made(name)]))
  return extend(derive({ ...traits, ...calls(false) } as MakeOptions), calls(true))
}
