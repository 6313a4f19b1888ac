/** chmod, chown, utimes and access. */
import * as Effect from "effect/Effect"
import { type Case, equal, fails, given, has, type Setting } from "../bench.js"

const times = (): { atime: Date; mtime: Date } => ({
  atime: new Date("2001-02-03T04:05:06Z"),
  mtime: new Date("2002-03-04T05:06:08Z"),
})

const asRoot = ({ user }: Setting): string | false => user.uid === 0 && "root passes every permission check"
const asAnother = ({ user }: Setting): string | false => user.uid !== 0 && "the driver does not act as root"

export const metadata: ReadonlyArray<Case> = [
  {
    name: "open, makeDirectory: a new mode is the one asked for, less the umask",
    needs: ["Modes"],
    steps: ({ at, directory, fs, opened, put, user: { umask } }) => [
      put("f", ""),
      opened("g", { write: true, create: true, mode: 0o640 }),
      directory("d"),
      fs.makeDirectory(at("e"), 0o750),
      ...Object.entries({ f: 0o666, g: 0o640, d: 0o777, e: 0o750 }).map(([name, mode]) =>
        // A directory may inherit the set-group-id bit.
        given(fs.stat(at(name)), (stat) => [equal("mode", stat.mode & 0o777, mode & ~umask)]),
      ),
    ],
  },
  {
    name: "chmod: sets the mode, of a path or a handle, whatever the umask",
    needs: ["Modes"],
    steps: ({ at, fs, opened, put }) => [
      put("f", ""),
      fs.chmod(at("f"), 0o767),
      has(fs.stat(at("f")), { mode: 0o767 }),
      opened("f", {}, (handle) => [fs.chmod(handle, 0o600)]),
      has(fs.stat(at("f")), { mode: 0o600 }),
      fails(fs.chmod(at("no"), 0o600), "ENOENT"),
    ],
  },
  {
    name: "chmod: a directory of mode 000 can be stat-ed, but not listed or searched",
    needs: ["Modes"],
    skip: asRoot,
    steps: ({ at, directory, fs, put }) => [
      directory("d"),
      put("d/f", ""),
      fs.chmod(at("d"), 0),
      fails(fs.list(at("d")), "EACCES"),
      fails(fs.stat(at("d/f")), "EACCES"),
      has(fs.stat(at("d")), { type: "Directory" }),
    ],
  },
  {
    name: "chmod: a file or directory without write permission refuses changes with EACCES",
    needs: ["Modes"],
    skip: asRoot,
    steps: ({ at, directory, fs, holds, put }) => [
      directory("d"),
      put("d/f", "kept"),
      fs.chmod(at("d/f"), 0o400),
      fs.chmod(at("d"), 0o500),
      fails(put("d/f", "lost"), "EACCES"),
      fails(fs.access(at("d/f"), { write: true }), "EACCES"),
      fails(put("d/g", ""), "EACCES"),
      fails(fs.unlink(at("d/f")), "EACCES"),
      holds("d/f", "kept"),
    ],
  },
  {
    name: "access: says whether a path exists",
    steps: ({ at, fs, put }) => [
      put("f", ""),
      fs.access(at("f")),
      fs.access(at("f"), { read: true, write: true }),
      fails(fs.access(at("no")), "ENOENT"),
    ],
  },
  {
    name: "access: nobody may run a file with no execute bit",
    needs: ["Modes"],
    rules: ["posix", "darwin"],
    steps: ({ at, fs, put }) => [put("f", ""), fails(fs.access(at("f"), { execute: true }), "EACCES")],
  },
  {
    name: "chown: a new file is the user's, who may keep it so",
    needs: ["Owners"],
    steps: ({ at, fs, put, user: { gid, uid } }) => [
      put("f", ""),
      has(fs.stat(at("f")), { uid }),
      fs.chown(at("f"), { gid }),
      has(fs.stat(at("f")), { uid, gid }),
      fails(fs.chown(at("no"), { gid }), "ENOENT"),
    ],
  },
  {
    name: "chown: only root may give a file away",
    needs: ["Owners"],
    skip: asRoot,
    steps: ({ at, fs, put, user }) => [put("f", ""), fails(fs.chown(at("f"), { uid: user.uid + 1 }), "EPERM")],
  },
  {
    name: "chown: root sets the owner, and what is left out stays",
    needs: ["Owners"],
    skip: asAnother,
    steps: ({ at, fs, opened, put }) => [
      put("f", ""),
      fs.chown(at("f"), { uid: 12, gid: 34 }),
      opened("f", {}, (handle) => [fs.chown(handle, { uid: 56 })]),
      has(fs.stat(at("f")), { uid: 56, gid: 34 }),
    ],
  },
  {
    name: "utimes: sets the times, of a path or a handle, and a write moves mtime",
    needs: ["Times"],
    steps: ({ at, fs, opened, put }) => [
      put("f", ""),
      put("g", ""),
      fs.utimes(at("f"), times()),
      has(fs.stat(at("f")), times()),
      opened("g", { write: true }, (handle) => [fs.utimes(handle, times())]),
      has(fs.stat(at("g")), times()),
      put("g", "changed"),
      Effect.flatMap(fs.stat(at("g")), ({ mtime }) => equal("whether mtime stayed", +mtime === +times().mtime, false)),
    ],
  },
]
