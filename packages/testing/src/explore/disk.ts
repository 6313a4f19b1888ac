/** Filesystems in memory, with their inode tables laid open. */
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { makeDriver, volumeOf } from "@pathkit/memory/driver"
import type * as MemoryFs from "@pathkit/memory/MemoryFs"
import { type Frozen, thaw } from "@pathkit/memory/volume/snapshot"
import type { Volume } from "@pathkit/memory/volume/volume"
import * as Effect from "effect/Effect"

export interface Disk {
  readonly driver: Driver
  readonly volume: Volume
}

/** `options` may hold other keys, which are left out. */
export const makeDisk = (
  fixture: MemoryFs.Fixture | undefined,
  { capacity, cwd, gid, groups, mounts, rules, uid, umask }: MemoryFs.Options,
): Effect.Effect<Disk, FileError> =>
  Effect.map(makeDriver(fixture, { capacity, cwd, gid, groups, mounts, rules, uid, umask }), (driver) => ({
    driver,
    volume: volumeOf(driver)!,
  }))

/** A new disk in a state that was frozen. */
export const restoreDisk = (frozen: Frozen, options: MemoryFs.Options): Effect.Effect<Disk, FileError> =>
  Effect.tap(makeDisk({}, options), ({ volume }) => Effect.sync(() => thaw(volume, frozen)))
