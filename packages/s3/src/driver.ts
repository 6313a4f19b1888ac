/** The calls on a bucket as effects. */
import * as Driver from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { extend } from "@pathkit/driver/port/extensions"
import { withOrigin } from "@pathkit/driver/port/origin"
import { errorOf, Refusal } from "@pathkit/memory/volume/refusal"
import * as Effect from "effect/Effect"
import type { Bucket } from "./bucket/bucket.js"
import { hasStatus } from "./bucket/failures.js"
import { signedUrl } from "./bucket/sign.js"
import { Handles } from "./tree/handles.js"
import { hasLongName, inside } from "./tree/keys.js"
import { list, listTree } from "./tree/listing.js"
import * as Names from "./tree/names.js"
import { type Place, Tree } from "./tree/tree.js"
import { copyWhole, readFile, writeFile } from "./tree/wholeFiles.js"

type Call = <A>(
  operation: string,
  path: string,
  body: (signal?: AbortSignal) => Promise<A>,
  destination?: string,
) => Effect.Effect<A, FileError>

/** A call that changes nothing, so that an interruption need not wait for it. */
export const asking: Call = (operation, path, body, destination) => {
  const run = (signal?: AbortSignal) =>
    body(signal).then(Effect.succeed, (thrown) => {
      // A server that keeps its objects on a disk has a disk's limit, and no one way to say so.
      const isTooLong = hasStatus(thrown, 400, 500) && hasLongName(`${path}/${destination ?? ""}`)
      return Effect.fail(errorOf(isTooLong ? new Refusal("ENAMETOOLONG") : thrown, operation, path, destination))
    })
  // Effect makes a signal only for a function that takes one, and that costs as much as a read from memory.
  return Effect.flatten(Effect.promise(body.length > 0 ? run : () => run()))
}

const changing: Call = (...call) => Effect.uninterruptible(asking(...call))

/** The most that one array holds. */
const largestRead = 2 ** 31 - 1

export const makeDriver = (bucket: Bucket): Driver.Driver => {
  const tree = new Tree(bucket)
  const handles = new Handles(tree)
  const at = (path: string): Promise<Place> => tree.resolve(path)

  const statOf = async (place: Place): Promise<Driver.Stat> => {
    const found = (!place.slash && handles.changed(place.key)?.listed) || (await tree.require(place))
    return tree.statOf(place.key, found === "Directory" ? undefined : found)
  }

  const listing: Driver.Driver["list"] = (path) =>
    asking("list", path, async () => {
      const { key } = await at(path)
      return (await list(tree, key)).map((child) => {
        const file = handles.changed(inside(key) + child.name)
        return file ? { ...child, stat: tree.statOf(file.key, file.listed) } : child
      })
    })

  const copy = (from: string, to: string, options?: Driver.UploadOptions): Effect.Effect<void, FileError> =>
    changing("copyFile", from, async () => copyWhole(tree, handles, await at(from), await at(to), options), to)

  const driver = Driver.make({
    lacks: ["RawNames"],
    open: (path, options) => changing("open", path, () => handles.open(path, options)),
    close: (handle) => changing("close", handle.path, () => handles.close(handle)),
    read: (handle, length, position) => asking("read", handle.path, () => handles.read(handle, length, position)),
    write: (handle, bytes, position) =>
      (handles.isUpload(handle) ? asking : changing)("write", handle.path, () =>
        handles.write(handle, bytes, position),
      ),
    truncate: (handle, size) => changing("truncate", handle.path, () => handles.truncate(handle, size)),
    sync: (handle) => changing("sync", handle.path, () => handles.sync(handle)),
    stat: (target) =>
      typeof target === "string"
        ? asking("stat", target, async () => statOf(await at(target)))
        : asking("stat", target.path, () => handles.stat(target)),
    lstat: (path) => asking("lstat", path, async () => statOf(await at(path))),
    realPath: (path) =>
      asking("realPath", path, async () => {
        const place = await at(path)
        await statOf(place)
        return `/${place.key}`
      }),
    list: listing,
    listMany: (paths) =>
      Effect.forEach(paths, (path) => Effect.catchAll(listing(path), Effect.succeed), { concurrency: 16 }),
    makeDirectory: (path) => changing("makeDirectory", path, async () => Names.makeDirectory(tree, await at(path))),
    removeDirectory: (path) =>
      changing("removeDirectory", path, async () => Names.removeDirectory(tree, await at(path))),
    unlink: (path) => changing("unlink", path, async () => Names.unlink(tree, handles, await at(path))),
    rename: (from, to) =>
      changing("rename", from, async () => Names.rename(tree, handles, await at(from), await at(to)), to),
    readFile: (path, limit = largestRead) =>
      asking("read", path, async (signal) => readFile(tree, handles, await at(path), limit, signal)),
    writeFile: (path, bytes, options) => changing("write", path, () => writeFile(tree, handles, path, bytes, options)),
    copyFile: (from, to) => copy(from, to, { exclusive: true }),
  })

  const unlinkMany = (paths: ReadonlyArray<string>): Effect.Effect<ReadonlyArray<void | FileError>> =>
    Effect.catchAll(
      changing("unlink", paths[0], async () => {
        const places = await Promise.all(paths.map((path) => at(path).catch((refusal: Refusal) => refusal)))
        const found = places.filter((place): place is Place => !(place instanceof Refusal))
        const failureAt = await Names.unlinkMany(tree, handles, found)
        return places.map((place, index) =>
          (place instanceof Refusal ? place : failureAt(place))?.toError("unlink", paths[index]),
        )
      }),
      (error) => Effect.succeed(paths.map(() => error)),
    )

  const origin = (real: string): string => `${bucket.settings.address}\0/${bucket.at(real.slice(1)).Key}`

  return extend(withOrigin(driver, origin), {
    unlinkMany,
    copyWhole: copy,
    listTree: (path, options) => asking("list", path, async () => listTree(tree, (await at(path)).key, options)),
    startUpload: (path, options) => changing("open", path, () => handles.startUpload(path, options)),
    finishUpload: (handle) => changing("write", handle.path, () => handles.finishUpload(handle)),
    signUrl: (path, options) =>
      asking("sign", path, async () => {
        const place = await at(path)
        if (options.method === "PUT") await tree.requireRoomForFile(place, false)
        else if ((await statOf(place)).type === "Directory") throw new Refusal("EISDIR")
        return signedUrl(bucket, place.key, options)
      }),
  })
}
