/** Reading, writing and copying a file in one call. */
import type { OpenOptions, UploadOptions } from "@pathkit/driver/Driver"
import { Refusal } from "@pathkit/memory/volume/refusal"
import { fetchRange } from "../bucket/download.js"
import { ifMissing } from "../bucket/failures.js"
import { complete, copyObject, Upload } from "../bucket/upload.js"
import { conditionFor, type Handles } from "./handles.js"
import { parentOf } from "./keys.js"
import type { Place, Tree } from "./tree.js"

/** How often an append starts over because another machine's came first. */
const mostAttempts = 100

/** Stores what open handles have written to `key`, for a call that goes to the server. */
export const flush = async (handles: Handles, key: string): Promise<void> => {
  const file = handles.changed(key)
  await file?.inTurn(() => file.flush())
}

export const readFile = async (
  tree: Tree,
  handles: Handles,
  place: Place,
  limit: number,
  signal: AbortSignal | undefined,
): Promise<Uint8Array> => {
  const { key, slash } = place
  await flush(handles, key)
  const found = slash ? undefined : await fetchRange(tree.bucket, key, { start: 0, limit, signal }).catch(ifMissing)
  if (found) return (tree.remember(parentOf(key)), found.bytes)
  if (await tree.isDirectory(key)) throw new Refusal("EISDIR")
  throw await (slash ? tree.whyNoDirectory(key) : tree.whyMissing(key))
}

export const writeFile = async (
  tree: Tree,
  handles: Handles,
  path: string,
  bytes: Uint8Array,
  options: OpenOptions,
): Promise<void> => {
  const { append, create, exclusive, truncate, write } = options
  const place = await tree.resolve(path)
  const { key } = place
  if (create && (write || append) && (exclusive || (truncate && !handles.files.get(key)?.writers))) {
    const condition = await conditionFor(tree, place, { exclusive })
    const upload = new Upload(tree.bucket, key, condition, tree.bucket.headersFor(key))
    return void (await handles.displacing(key, () => complete(upload, () => upload.add(bytes))))
  }
  for (let attempt = 1; ; attempt++) {
    try {
      const handle = await handles.open(path, options)
      return void (await handles.write(handle, bytes).finally(() => handles.close(handle)))
    } catch (thrown) {
      const isOvertaken = thrown instanceof Refusal && (thrown.code === "EAGAIN" || thrown.code === "ESTALE")
      if (!isOvertaken || attempt === mostAttempts) throw thrown
      await new Promise((resolve) => setTimeout(resolve, Math.random() * Math.min(2 ** attempt, 200)))
    }
  }
}

export const copyWhole = async (
  tree: Tree,
  handles: Handles,
  from: Place,
  to: Place,
  options: UploadOptions | undefined,
): Promise<void> => {
  await flush(handles, from.key)
  const source = await tree.require(from)
  if (source === "Directory") throw new Refusal("EISDIR")
  const condition = await conditionFor(tree, to, options)
  if (from.key === to.key && condition === undefined) return
  await handles.displacing(to.key, () => copyObject(tree.bucket, from.key, source, to.key, condition))
}
