/** The real programs that globs and ignore rules are judged by. Each runs on a directory of the real disk. */
import { spawnSync } from "node:child_process"

const run = (program: string, args: Array<string>, cwd: string, env: Record<string, string>, input = ""): string => {
  const result = spawnSync(program, args, {
    cwd,
    input,
    // Nothing of the user's own set-up may reach a judge.
    env: { PATH: process.env.PATH, ...env },
    encoding: "utf8",
    maxBuffer: 1 << 28,
  })
  if (result.status !== 0) throw new Error(`${program} failed: ${result.error ?? result.stderr}`)
  return result.stdout
}

const bash = (script: string, cwd: string, shellOptions: Array<string> = []): string =>
  run("bash", ["--norc", ...shellOptions.flatMap((name) => ["-O", name])], cwd, { LC_ALL: "C.UTF-8" }, script)

/** Whether bash is 5.2 or later, and reads UTF-8. Older ones treat dots differently; that of macOS has no globstar. */
export const hasBashJudge: boolean = (() => {
  try {
    return bash("shopt -s globstar globskipdots && [[ é == ? ]] && echo yes", ".") === "yes\n"
  } catch {
    return false
  }
})()

/** `pattern` as one word of a script, with all that the shell would read before globbing escaped. */
const asWord = (pattern: string): string => {
  let depth = 0
  return pattern.replace(/\\.|[?*+@!]\(|[()|\s"'`$&;<>#~]/gsu, (part) => {
    if (part.length === 2 && part[1] === "(" && part[0] !== "\\") depth++
    else if (part === ")" && depth > 0) depth--
    else if (part.endsWith("\n")) return "$'\\n'"
    else if (part.length === 1 && !(part === "|" && depth > 0)) return `\\${part}`
    return part
  })
}

export interface BashOptions {
  readonly hidden?: boolean | undefined
  readonly ignoreCase?: boolean | undefined
}

/**
 * For each pattern, what bash finds under `root`: relative paths, sorted and distinct, with a `/` after each directory
 * that is no link. Every extglob must be closed. All run in one process, so pass many at once.
 */
export const bashGlobs = (
  root: string,
  patterns: ReadonlyArray<string>,
  options: BashOptions = {},
): Array<Array<string>> => {
  const show = `show() {
    for path; do
      if [[ -d $path && ! -L \${path%/} ]]; then printf '%s/\\0' "$path"
      elif [[ -e $path || -L $path ]]; then printf '%s\\0' "$path"; fi
    done
    printf '//\\0'
  }`
  const script = [show, ...patterns.map((pattern) => `show ${asWord(pattern)}`)].join("\n")
  const asked = [...(options.hidden ? ["dotglob"] : []), ...(options.ignoreCase ? ["nocaseglob"] : [])]
  const found: Array<Set<string>> = [new Set()]
  for (const path of bash(script, root, ["globstar", "extglob", "nullglob", ...asked]).split("\0")) {
    const plain = path.replace(/(?<=^|\/)\.?\//g, "")
    if (path === "//") found.push(new Set())
    else if (plain !== "") found.at(-1)!.add(plain)
  }
  return found.slice(0, -1).map((paths) => [...paths].sort())
}

/** Runs git in `directory`, with no configuration of the user's or the system's. */
export const git = (directory: string, ...args: Array<string>): string =>
  run("git", ["-c", "core.excludesFile=/dev/null", "-c", "core.precomposeUnicode=false", ...args], directory, {
    GIT_CONFIG_GLOBAL: "/dev/null",
    GIT_CONFIG_NOSYSTEM: "1",
  })

/** Makes `directory` a repository with nothing tracked, and no `.git/info`. */
export const gitInit = (directory: string): void => void git(directory, "init", "--quiet", "--template=")

const listFiles = ["ls-files", "-zco", "--exclude-standard"]

const sortedNames = (output: string): Array<string> => output.split("\0").slice(0, -1).sort()

/** The files and links under `directory` that git does not ignore, relative to it and sorted. */
export const gitKeeps = (directory: string, options: { readonly ignoreCase?: boolean } = {}): Array<string> =>
  sortedNames(git(directory, "-c", `core.ignoreCase=${options.ignoreCase ?? false}`, ...listFiles))

/** The same, by the configuration that `environment` leads git to. */
export const gitKeepsWith = (directory: string, environment: Record<string, string>): Array<string> =>
  sortedNames(run("git", listFiles, directory, environment))
