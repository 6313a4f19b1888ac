/** Windows runs a batch file only through `cmd.exe`, which reads its arguments as script. */
import type { Reason } from "./error.js"

export const isBatchFile = (program: string): boolean => /\.(?:bat|cmd)$/i.test(program)

/**
 * What quotes do not protect. A line end cuts the line short; `%` is expanded before quotes are read; a quote has no
 * spelling that means the same to `%1` and to a program that is given `%*`; a batch file can have `!name!` expanded.
 */
// eslint-disable-next-line no-control-regex
const unsafe = /[\0-\x08\n-\x1f"%]|![^!]+!/

const longestLine = 8191 - String.raw`C:\Windows\system32\cmd.exe /d /s /c "" 2>&1`.length

/** Backslashes before a quote are halved by the program that gets them in the end. */
const quoted = (text: string): string =>
  /^[\w@+./:\\-]+$/.test(text) ? text : `"${text.replace(/(?<!\\)\\+$/, "$&$&")}"`

/** The line that makes `cmd.exe` run `program`, a native path, with just these arguments; or why there is none. */
export const commandLine = (
  program: string,
  args: ReadonlyArray<string>,
  cwd: string | undefined,
): string | { readonly reason: Reason; readonly why: string } => {
  const refuse = (reason: Reason, why: string) => ({ reason, why: `it is a batch file, and ${why}` })
  const wayOut = "run the program that the batch file starts"
  const index = [program, ...args].findIndex((text) => unsafe.test(text))
  if (index >= 0) {
    const fault = `cmd.exe would not keep ${index === 0 ? "its path" : `argument ${index}`} as text`
    return refuse(
      "InvalidArgument",
      `${fault}: it holds ", %, a pair of ! or a line end; use env or stdin, or ${wayOut}`,
    )
  }
  if (cwd?.startsWith("\\\\")) {
    return refuse("InvalidArgument", `cmd.exe cannot start in a share; map it to a drive, or ${wayOut}`)
  }
  const line = [`"${program}"`, ...args.map(quoted)].join(" ")
  return line.length <= longestLine ? line : refuse("TooLarge", "its arguments are too long for cmd.exe; pass fewer")
}
