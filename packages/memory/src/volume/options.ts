import type { User } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import type * as Path from "@pathkit/path/Path"
import { isCount, isId } from "./refusal.js"

/** A device of its own, mounted on a directory. */
export interface Mount {
  /** The bytes that its files can hold. Default: no limit. */
  readonly capacity?: number | undefined
  /** Refuses every change with EROFS; the fixture can still fill it. Default: `false`. */
  readonly readOnly?: boolean | undefined
}

/** What kind of system a filesystem in memory stands for. No default depends on the host. */
export interface Options {
  /** Where relative paths start, the fixture's too. It is made if the fixture omits it. Default: `/`, or `C:/`. */
  readonly cwd?: string | undefined
  /** How names are compared and which are refused. They become the program's path rules. Default: `"posix"`. */
  readonly rules?: Path.Rules | undefined
  /** Who makes the calls and owns the fixture. 0 passes every permission check. Default: 1000. */
  readonly uid?: number | undefined
  /** Default: 1000. */
  readonly gid?: number | undefined
  /** The user's further groups. Default: none. */
  readonly groups?: ReadonlyArray<number> | undefined
  /** Default: `0o022`. */
  readonly umask?: number | undefined
  /**
   * The bytes that files can hold before a write is ENOSPC. Holes, names and links are free, and a mount has its own.
   * Default: no limit.
   */
  readonly capacity?: number | undefined
  /** Further devices, by the directory that each is mounted on. That is made if the fixture omits it. Default: none. */
  readonly mounts?: Readonly<Record<string, Mount>> | undefined
}

export interface Settings {
  readonly cwd: string
  readonly rules: Path.Rules
  readonly user: User
  readonly capacity: number
  readonly mounts: ReadonlyArray<readonly [path: string, mount: Mount]>
}

const isCapacity = (value: unknown): boolean => value === undefined || value === Infinity || isCount(value)

const isMount = (value: unknown): boolean =>
  typeof value === "object" && value !== null && isCapacity((value as Mount).capacity)

/** Fills in the defaults. Throws a `FileError` for a value that makes no sense. */
export const settingsOf = (options: Options): Settings => {
  const { capacity = Infinity, gid = 1000, groups = [], rules = "posix", uid = 1000, umask = 0o022 } = options
  const { cwd = rules === "windows" ? "C:/" : "/" } = options
  const mounts = Object.entries(options.mounts ?? {})
  const check = (valid: boolean, name: keyof Options, wanted: string): void => {
    if (valid) return
    const detail = `the option ${name} must be ${wanted}`
    throw new FileError({ reason: "InvalidArgument", operation: "build", path: "MemoryFs", detail })
  }
  check(["posix", "windows", "darwin"].includes(rules), "rules", `"posix", "windows" or "darwin"`)
  check(typeof cwd === "string" && cwd !== "", "cwd", "the path of a directory")
  check(isId(uid), "uid", "a whole number from 0")
  check(isId(gid), "gid", "a whole number from 0")
  check(Array.isArray(groups) && groups.every(isId), "groups", "a list of whole numbers from 0")
  check(isCount(umask) && umask <= 0o777, "umask", "from 0 to 0o777")
  check(isCapacity(capacity), "capacity", "a whole number of bytes")
  check(
    mounts.every(([, mount]) => isMount(mount)),
    "mounts",
    `like { "/mnt": { capacity: 1024 } }, with a whole number of bytes`,
  )
  return { cwd, rules, user: { uid, gid, groups: [...groups], umask }, capacity, mounts }
}
