/** The standard `File`. Its cursor is its own and not the handle's, so a write that appends leaves it where it was. */
import type * as FileSystem from "@effect/platform/FileSystem"
import type { Driver, Handle } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Platform from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import { bytesFault, checked, type Fault, integerFault, lengthFault } from "./arguments.js"
import { reporting, type Standard } from "./errors.js"
import { toInfo } from "./info.js"

/** Effect 4 can read at a position without moving the cursor. */
interface ReadOptions {
  readonly position?: bigint | undefined
}

const positionFault = (position: bigint): Fault => integerFault("the position", position, 0, Number.MAX_SAFE_INTEGER)

export const makeFile = (driver: Driver, handle: Handle, appends: boolean): FileSystem.File => {
  const inTurn = Effect.unsafeMakeSemaphore(1).withPermits(1)
  let cursor = 0n
  let hasPositions = true

  const atCursor = <A>(
    method: string,
    call: (position?: number) => Effect.Effect<A, FileError>,
    count: (result: A) => number,
  ): Standard<A> =>
    Effect.suspend(() =>
      checked(method, [positionFault(cursor)], () => {
        const positioned = Effect.catchAll(call(hasPositions ? Number(cursor) : undefined), (error) => {
          if (error.code !== "ESPIPE" || !hasPositions) return Effect.fail(error)
          hasPositions = false
          return call()
        })
        return Effect.map(reporting(method, handle.id, positioned), (result) => {
          cursor += BigInt(count(result))
          return result
        })
      }),
    )

  const read = (method: string, length: number, { position }: ReadOptions = {}): Standard<Uint8Array> => {
    const call = (at?: number) => (length === 0 ? Effect.succeed(new Uint8Array()) : driver.read(handle, length, at))
    return position === undefined
      ? inTurn(atCursor(method, call, (bytes) => bytes.length))
      : checked(method, [positionFault(position)], () => reporting(method, handle.id, call(Number(position))))
  }

  const write = (method: string, bytes: Uint8Array): Standard<number> =>
    appends
      ? reporting(method, handle.id, driver.write(handle, bytes))
      : atCursor(
          method,
          (position) => driver.write(handle, bytes, position),
          (count) => count,
        )

  const writeAll = (bytes: Uint8Array): Standard<void> =>
    Effect.flatMap(write("writeAll", bytes), (count) => {
      if (count > 0) return count < bytes.length ? writeAll(bytes.subarray(count)) : Effect.void
      const description = `${handle.path} took no bytes`
      return Effect.fail(
        Platform.systemError("WriteZero", { method: "writeAll", pathOrDescriptor: handle.id, description }),
      )
    })

  return Platform.makeFile(handle.id, {
    stat: Effect.suspend(() => reporting("stat", handle.id, Effect.map(driver.stat(handle), toInfo))),
    sync: Effect.suspend(() => reporting("sync", handle.id, driver.sync(handle))),
    seek: (offset, from) =>
      inTurn(
        Effect.suspend(() => {
          const position = from === "start" ? offset : cursor + offset
          return position < 0n && Platform.habits.seekCanFail
            ? Effect.fail(Platform.badArgument("seek", "the position would be before the start of the file"))
            : Effect.succeed((cursor = position))
        }),
      ),
    read: (buffer, options?: ReadOptions) =>
      checked("read", [bytesFault(buffer)], () =>
        Effect.map(read("read", buffer.length, options), (bytes) => {
          buffer.set(bytes)
          return Platform.count(bytes.length)
        }),
      ),
    readAlloc: (size, options?: ReadOptions) =>
      checked("readAlloc", [integerFault("the size", size, 0, 2 ** 31 - 1)], () =>
        Effect.map(read("readAlloc", Number(size), options), (bytes) =>
          bytes.length === 0 ? Option.none() : Option.some(bytes),
        ),
      ),
    truncate: (length) =>
      checked("truncate", [lengthFault(length)], () => {
        const size = Math.max(0, Number(length ?? 0))
        return inTurn(
          Effect.map(reporting("truncate", handle.id, driver.truncate(handle, size)), () => {
            if (!appends && cursor > size) cursor = BigInt(size)
          }),
        )
      }),
    write: (bytes) =>
      checked("write", [bytesFault(bytes)], () => Effect.map(inTurn(write("write", bytes)), Platform.count)),
    writeAll: (bytes) =>
      checked("writeAll", [bytesFault(bytes)], () =>
        bytes.length === 0 && Platform.habits.writesAllOfNothing ? Effect.void : inTurn(writeAll(bytes)),
      ),
  })
}
