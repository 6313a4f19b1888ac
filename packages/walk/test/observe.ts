/** Ways to see what a walk gives, and what it asks of the driver. */
import { Driver, type FileError, Fs, type Walker } from "@pathkit/entries/index"
import { Effect, Stream } from "effect"

export const collect = <A, E, R>(stream: Stream.Stream<A, E, R>) =>
  Effect.map(Stream.runCollect(stream), (all) => Array.from(all))

/** The paths of a stream of entries or of files, from `root`. */
export const under = <E, R>(root: string, stream: Stream.Stream<Walker.Entry | string, E, R>) =>
  collect(Stream.map(stream, (item) => (typeof item === "string" ? item : item.path).slice(root.length)))

/** What a stream emits before it fails, and its error. */
export const untilFailure = <E, R>(root: string, stream: Stream.Stream<Walker.Entry | string, E, R>) =>
  Effect.gen(function* () {
    const seen: Array<string> = []
    const note = (item: Walker.Entry | string) =>
      seen.push((typeof item === "string" ? item : item.path).slice(root.length))
    const error = yield* Effect.flip(Stream.runForEach(stream, (item) => Effect.sync(() => note(item))))
    return { seen, error }
  })

export const errorLog = () => {
  const errors: Array<FileError> = []
  return { errors, onError: (error: FileError) => Effect.sync(() => errors.push(error)) }
}

/** `driver`, listing every type, so that the calls which a test counts or fails are the same on each back end. */
const typed = (driver: Driver.Driver) => {
  const withType = (path: string, { name, type }: Driver.Child) =>
    type ? Effect.succeed({ name, type }) : Effect.map(driver.lstat(`${path}/${name}`), ({ type }) => ({ name, type }))
  return Driver.make({
    ...Driver.steps(driver),
    list: (path) => Effect.flatMap(driver.list(path), (all) => Effect.forEach(all, (child) => withType(path, child))),
  })
}

/** The driver below, with some of its primitives replaced. */
export const changed = (change: (driver: Driver.Driver) => Partial<Driver.MakeOptions>) =>
  Fs.layer(
    Effect.map(Effect.map(Driver.Driver, typed), (driver) =>
      Driver.make({ ...Driver.steps(driver), ...change(driver) }),
    ),
  )

/** A layer that notes the paths, from `root`, that are listed, stat-ed and opened. */
export const spy = (root: string) => {
  const calls = { listed: [] as Array<string>, statted: [] as Array<string>, opened: [] as Array<string> }
  const noting =
    (log: Array<string>, call: (...args: Array<never>) => Effect.Effect<never, FileError>) =>
    (target: unknown, ...rest: Array<unknown>) =>
      Effect.suspend(() => {
        if (typeof target === "string" && target.startsWith(root)) log.push(target.slice(root.length))
        return call(target as never, ...(rest as Array<never>))
      })
  const layer = changed((driver) => ({
    list: noting(calls.listed, driver.list as never),
    stat: noting(calls.statted, driver.stat as never),
    lstat: noting(calls.statted, driver.lstat as never),
    open: noting(calls.opened, driver.open as never),
  }))
  return { ...calls, layer }
}

/** A back end that does not learn types by listing, and lists backwards. */
export const untyped = changed((driver) => ({
  list: (path) => Effect.map(driver.list(path), (children) => children.map(({ name }) => ({ name })).reverse()),
}))

/** A back end on which each file named `fifo` is listed as a FIFO. */
export const withFifos = (fifo: string) =>
  changed((driver) => ({
    list: (path) =>
      Effect.map(driver.list(path), (children) =>
        children.map((child) => (child.name === fifo ? { name: fifo, type: "FIFO" as const } : child)),
      ),
  }))

/** Empty files; a path that ends in `/` is an empty directory. */
export const empties = (...paths: Array<string>) =>
  Object.fromEntries(paths.map((path) => (path.endsWith("/") ? [path.slice(0, -1), {}] : [path, ""])))

export const numbered = (count: number, path: (number: string) => string) =>
  Array.from({ length: count }, (_, index) => path(String(index).padStart(4, "0")))
