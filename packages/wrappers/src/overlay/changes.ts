/** How the overlay's tree differs from the one below, path by path. Only what the program has touched is looked at. */
import type { Stat } from "@pathkit/driver/Driver"
import { ifPresent, recover, unless } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { withOpened } from "@pathkit/driver/handles/opened"
import { asDir, asFile, childOf } from "@pathkit/driver/paths/locate"
import { isSameFile } from "@pathkit/driver/port/identity"
import type { Directory, File, Inode } from "@pathkit/memory/volume/inode"
import { errorOf } from "@pathkit/memory/volume/refusal"
import type * as Path from "@pathkit/path/Path"
import { compareNames } from "@pathkit/path/path/order"
import * as Effect from "effect/Effect"
import { piecesOf, type Range } from "./patch.js"
import type { OverlayVolume } from "./volume.js"

/** One difference between an overlay and the filesystem below it. */
export interface Change {
  readonly type: "Added" | "Changed" | "Removed"
  /** With no link in it. A directory's ends in `/`. */
  readonly path: Path.Abs
}

/** What is at one path, in the overlay and below it. */
interface Pair {
  readonly path: string
  readonly inode: Inode | undefined
  readonly old: Stat | undefined
}

const ask = <A>(volume: OverlayVolume, path: string, body: () => A): Effect.Effect<A, FileError> =>
  volume.run(body, (thrown) => Effect.fail(errorOf(thrown, "changes", path)))

const contentsDiffer = (
  volume: OverlayVolume,
  path: string,
  file: File,
  old: Stat,
): Effect.Effect<boolean, FileError> => {
  const { below } = volume
  const { size } = file.contents
  if (size !== old.size) return Effect.succeed(true)
  const patch = volume.patches.get(file)
  let suspects: ReadonlyArray<Range> = [[0, size]]
  if (isSameFile(below.stats.get(file), old)) {
    if (!patch) return Effect.succeed(false)
    suspects = [...patch.within(0, patch.kept), [patch.kept, size]]
  }
  const comparison = withOpened(below.driver, path, undefined, (handle) =>
    Effect.gen(function* () {
      for (const [start, end] of piecesOf(suspects)) {
        const before = yield* below.read(handle, start, end - start)
        const after = yield* ask(volume, path, () => volume.read(file, start, end - start))
        if (before.length !== after.length || before.some((byte, index) => byte !== after[index])) return true
      }
      return false
    }),
  )
  return Effect.ensuring(
    recover(comparison, ["PermissionDenied"], () => Effect.succeed(true)),
    below.release(file),
  )
}

const differs = (volume: OverlayVolume, path: string, inode: Inode, old: Stat): Effect.Effect<boolean, FileError> => {
  if (inode.uid !== old.uid || inode.gid !== old.gid) return Effect.succeed(true)
  if (volume.dated.has(inode) && inode.mtime !== old.mtime.getTime()) return Effect.succeed(true)
  if (inode.type === "SymbolicLink")
    return Effect.map(volume.below.driver.readLink(path), (was) => was !== inode.target)
  if (inode.mode !== old.mode) return Effect.succeed(true)
  return inode.type === "File" ? contentsDiffer(volume, path, inode, old) : Effect.succeed(false)
}

/** The names that may differ in a directory that has not moved. */
const suspectsIn = (volume: OverlayVolume, directory: Directory): Array<string> => [
  ...[...(volume.touched.get(directory) ?? [])].filter((key) => !directory.entries.has(key)),
  ...[...directory.entries].filter(([, inode]) => volume.pinned.has(inode)).map(([key]) => directory.nameOf(key)),
]

const pairsIn = (volume: OverlayVolume, { inode, old, path }: Pair): Effect.Effect<Array<Pair>, FileError> =>
  Effect.gen(function* () {
    const { below, rules } = volume
    const directory = inode?.type === "Directory" ? inode : undefined
    const wasDirectory = old?.type === "Directory"
    const unmoved = directory !== undefined && below.pathOf(directory) === path
    const namesOf = (children: ReadonlyArray<{ name: string }>): Array<string> => children.map(({ name }) => name)

    let before: Array<string> = []
    let after: Array<string> = []
    if (unmoved) before = after = suspectsIn(volume, directory)
    else if (directory) after = namesOf(yield* ask(volume, path, () => volume.children(directory)))
    if (unmoved ? rules !== "posix" && volume.touched.has(directory) : wasDirectory) {
      // Where case is ignored, only the listing says how a name was spelled. Another spelling is another path.
      const keys = new Set(after.map((name) => volume.keyOf(name)))
      before = namesOf(yield* below.driver.list(path)).filter((name) => !unmoved || keys.has(volume.keyOf(name)))
    }

    const [was, is] = [new Set(before), new Set(after)]
    const pairs: Array<Pair> = []
    for (const name of new Set([...before, ...after])) {
      const child = childOf(path, name)
      const stat = unless(["Escape"], ifPresent(below.driver.lstat(child)))
      pairs.push({
        path: child,
        inode: is.has(name) ? yield* ask(volume, child, () => volume.find(directory!, name, true)) : undefined,
        old: was.has(name) ? yield* stat : undefined,
      })
    }
    return pairs
  })

export const changes = (volume: OverlayVolume): Effect.Effect<ReadonlyArray<Change>, FileError> =>
  Effect.gen(function* () {
    const found: Array<Change> = []
    const report = (type: Change["type"], path: string, what: Inode | Stat): unknown =>
      found.push({ type, path: what.type === "Directory" ? asDir(path) : asFile(path) })
    const pending = [...volume.roots.values()]
      .filter((root) => volume.pinned.has(root))
      .map((root): Pair => ({ path: root.name, inode: root, old: volume.below.stats.get(root) }))

    for (const pair of pending) {
      const { inode, old, path } = pair
      if (inode && old?.type === inode.type) {
        if (yield* differs(volume, path, inode, old)) report("Changed", path, inode)
      } else {
        if (old) report("Removed", path, old)
        if (inode && !volume.isOutside(inode)) report("Added", path, inode)
      }
      if (inode?.type !== "Directory" && old?.type !== "Directory") continue
      // A directory can be moved without the right to read it. It is then listed without its contents.
      const hasMoved = !inode || volume.below.pathOf(inode) !== path
      const children = yield* unless(hasMoved ? ["PermissionDenied"] : [], pairsIn(volume, pair))
      for (const child of children ?? []) pending.push(child)
    }
    return found.sort((a, b) => compareNames(a.path, b.path))
  })
