/** The standard `Path` under Windows rules: a root of its own, and after that the POSIX functions. */
import type * as StandardPath from "@effect/platform/Path"

/** The methods that are plain functions of text. */
export type TextFunctions = Pick<
  StandardPath.Path,
  | "sep"
  | "basename"
  | "dirname"
  | "extname"
  | "format"
  | "isAbsolute"
  | "join"
  | "normalize"
  | "parse"
  | "relative"
  | "resolve"
  | "toNamespacedPath"
>

interface Split {
  /** The root as it was written. */
  readonly root: string
  /** `C:`, `\\host\share`, or nothing. */
  readonly device: string
  readonly isAbsolute: boolean
  /** What follows the root, with `/` for each separator. */
  readonly rest: string
}

const rootPattern = /^(?:[\\/]{2}([^\\/]+)[\\/]+([^\\/]+)[\\/]?|([a-z]:)?([\\/])?)/i

export const splitRoot = (text: string): Split => {
  const [root, host, share, drive = "", separator] = rootPattern.exec(text)!
  return {
    root,
    device: host === undefined ? drive : `\\\\${host}\\${share}`,
    isAbsolute: host !== undefined || separator !== undefined,
    rest: text.slice(root.length).replaceAll("\\", "/"),
  }
}

/** Where it folds `..`, Node takes `\\?` or `\\.` alone for the device, and what follows for names. */
const splitDevice = (text: string): Split =>
  /^[\\/]{2}[?.][\\/]+[^\\/]/.test(text)
    ? { root: text.slice(0, 4), device: `\\\\${text[2]}`, isAbsolute: true, rest: text.slice(4).replaceAll("\\", "/") }
    : splitRoot(text)

/** `text` without the `\\?\` that lifts the limit on its length. */
export const withoutNamespace = (text: string): string =>
  text.replace(/^[\\/]{2}\?[\\/]UNC[\\/]/i, "\\\\").replace(/^[\\/]{2}\?[\\/](?=[a-z]:)/i, "")

const backward = (text: string): string => text.replaceAll("/", "\\")

const withoutFinalSlash = (text: string): string => (text.length > 1 && text.endsWith("/") ? text.slice(0, -1) : text)

const same = (one: string, other: string): boolean => one.toLowerCase() === other.toLowerCase()

export const windowsFunctions = (posix: TextFunctions, cwd: () => string): TextFunctions => {
  const normalize = (text: string): string => {
    const { device, isAbsolute, rest } = splitDevice(text)
    const tidy = backward(posix.normalize(isAbsolute ? `/${rest}` : rest))
    // `a\..\C:\x` is relative, and must stay so. Like Node, beware of any name that ends in a colon.
    const mayBeDevice = device === "" && !isAbsolute && (/^[a-z]:/i.test(tidy) || /:(?:\/|$)/.test(rest))
    return mayBeDevice ? `.\\${tidy}` : device + tidy
  }

  const resolve = (...parts: ReadonlyArray<string>): string => {
    let device = ""
    let tail = ""
    let isAbsolute = false
    for (let index = parts.length - 1; index >= -1 && !(isAbsolute && device !== ""); index--) {
      const part = splitDevice(index < 0 ? cwd() : parts[index])
      if (device !== "" && part.device !== "" && !same(device, part.device)) continue
      device ||= part.device
      if (!isAbsolute && part.rest !== "") tail = `${part.rest}/${tail}`
      isAbsolute ||= part.isAbsolute
    }
    return device + backward(withoutFinalSlash(posix.normalize(`/${tail}`)))
  }

  /** Where the last name of `text` starts and ends. */
  const lastName = (text: string): { readonly root: string; readonly start: number; readonly end: number } => {
    const { rest, root } = splitRoot(text)
    let end = rest.length
    while (rest[end - 1] === "/") end--
    const start = end === 0 ? 0 : rest.lastIndexOf("/", end - 1) + 1
    return { root, start: root.length + start, end: root.length + end }
  }

  const afterDrive = (text: string): string => text.replace(/^[a-z]:/i, "").replaceAll("\\", "/")

  const parse = (text: string): StandardPath.Path.Parsed => {
    const { end, root, start } = lastName(text)
    const base = text.slice(start, end)
    const ext = posix.extname(base)
    const dir = start > root.length ? text.slice(0, start - 1) : root
    return { root, dir, base, ext, name: base.slice(0, base.length - ext.length) }
  }

  return {
    sep: "\\",
    normalize,
    resolve,
    parse,
    basename: (text, suffix) => posix.basename(afterDrive(text), suffix),
    dirname: (text) => parse(text).dir || ".",
    extname: (text) => posix.extname(afterDrive(text)),
    isAbsolute: (text) => splitRoot(text).isAbsolute,
    format: ({ dir, root, ...file }) => (dir && dir !== root ? `${dir}\\` : (root ?? "")) + posix.format(file),
    join: (...parts) => {
      const given = parts.filter((part) => part !== "")
      const joined = given.join("\\")
      // Only a first part that names a host may start a share.
      return normalize(/^[\\/]{2}[^\\/]/.test(given[0] ?? "") ? joined : joined.replace(/^[\\/]+/, "\\"))
    },
    relative: (from, to) => {
      const target = resolve(to)
      const [start, end] = [splitDevice(resolve(from)), splitDevice(target)]
      if (!same(start.device, end.device)) return target
      const [up, down] = [start, end].map(({ rest }) => (rest === "" ? [] : rest.split("/")))
      let shared = 0
      while (shared < up.length && shared < down.length && same(up[shared], down[shared])) shared++
      return [...up.slice(shared).map(() => ".."), ...down.slice(shared)].join("\\")
    },
    toNamespacedPath: (text) => {
      if (text === "") return text
      const full = resolve(text)
      if (/^\\\\[?.]/.test(full)) return text
      return full.startsWith("\\\\") ? `\\\\?\\UNC\\${full.slice(2)}` : `\\\\?\\${full}`
    },
  }
}
