/**
 * Functions on text that is not yet, or never will be, a typed path: a link's target, an entry of an archive, a path for
 * another machine. They take any text and cannot fail. They keep `..` and a final separator, and agree with `Path` on what
 * an extension and a root are.
 *
 * @example
 * PathString.posix.splitExtension("d/a.b.c") // ["d/a.b", ".c"]
 * PathString.windows.normalize("c:/a/./../b") // "C:\\a\\..\\b"
 *
 * @module
 */
import { hostRules } from "./path/rules.js"
import type { PathString } from "./pathString/functions.js"
import { make } from "./pathString/make.js"

export type * from "./pathString/functions.js"

/** The syntax of Linux, macOS and the BSDs. */
export const posix: PathString = make("posix")

/** The syntax of Windows. */
export const windows: PathString = make("windows")

/** `windows` on Windows, and `posix` elsewhere. */
export const host: PathString = hostRules === "windows" ? windows : posix
