import * as Driver from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { makeDriver } from "@pathkit/memory/driver"
import * as Fs from "@pathkit/services/Fs"
import { Effect } from "effect"

/** Someone's back end with extensions, and without links, modes or times. `calls` has each extension that reached it. */
export const store = (fixture = {}) => {
  const calls: Array<string> = []
  const layer = Fs.layer(
    Effect.map(Effect.orDie(makeDriver(fixture)), (memory) => {
      const versioned = (call) => (target) =>
        Effect.flatMap(call(target), (stat) =>
          stat.type === "File"
            ? Effect.map(memory.readFile(target.path ?? target), (bytes) => ({ ...stat, version: bytes.join() }))
            : Effect.succeed(stat),
        )
      const uploads = new Map()
      let lastId = 1_000_000
      const driver = Driver.make({
        ...Driver.steps(memory),
        ...Object.fromEntries(
          ["symlink", "link", "chmod", "chown", "utimes", "watch"].map((name) => [name, undefined]),
        ),
        stat: versioned(memory.stat),
        lstat: versioned(memory.lstat),
        write: (handle, bytes, position) =>
          uploads.has(handle.id)
            ? Effect.sync(() => (uploads.get(handle.id).bytes.push(...bytes), bytes.length))
            : memory.write(handle, bytes, position),
        close: (handle) => Effect.suspend(() => (uploads.delete(handle.id) ? Effect.void : memory.close(handle))),
      })
      const each = (call) => (paths) => Effect.forEach(paths, (path) => Effect.catchAll(call(path), Effect.succeed))
      const extensions = {
        statMany: each(driver.stat),
        readMany: each(memory.readFile),
        unlinkMany: each((path) => (path.endsWith("/") ? driver.removeDirectory(path) : driver.unlink(path))),
        signUrl: (path, { method }) => Effect.succeed(`${method} ${path}`),
        startUpload: (path, options) =>
          Effect.sync(() => (uploads.set(++lastId, { ...options, bytes: [] }), { id: lastId, path })),
        finishUpload: ({ id, path }) =>
          Effect.gen(function* () {
            const { bytes, exclusive, version } = uploads.get(id)
            if (version !== undefined && version !== (yield* driver.stat(path)).version) {
              return yield* Effect.fail(FileError.fromCode("EAGAIN", { operation: "write", path }))
            }
            yield* memory.writeFile(path, Uint8Array.from(bytes), {
              write: true,
              create: true,
              truncate: true,
              exclusive,
            })
            return bytes.join()
          }),
      }
      const noted = Object.entries(extensions).map(([name, call]) => [
        name,
        (target, options) =>
          Effect.suspend(() => (calls.push(`${name} ${target.path ?? target}`), call(target, options))),
      ])
      return Driver.extend(driver, Object.fromEntries(noted))
    }),
  )
  return { calls, layer }
}
