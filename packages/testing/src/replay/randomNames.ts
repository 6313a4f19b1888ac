/** Names that a program makes up, and that will therefore differ on every run. */
import { nameOf, parentOf } from "@pathkit/driver/paths/locate"
import type { Call } from "./recording.js"

const blank = "\0"

/** The path that `call` would bring into being. */
export const createdBy = ({ destination, extension, operation, options, path }: Call): string | undefined =>
  operation === "makeDirectory" || operation === "symlink" || extension === "startUpload" || options?.create === true
    ? path
    : destination

export const mapNames = (path: string, map: (name: string) => string | undefined): string =>
  path.replace(/[^/]+/g, (name) => map(name) ?? name)

/** The random names of one run. Only a name that the run creates can be one: what was on the disk is taken as it is. */
export class RandomNames {
  private readonly blanked = new Map<string, string>()

  /** To be called before `blank`, for each call. */
  notice(call: Call): void {
    const path = createdBy(call)
    if (path === undefined || this.blanked.has(nameOf(path))) return
    let name = nameOf(path)
    // As `mkdtemp` does, the standard FileSystem ends a private directory's name in six random characters. It starts the
    // name of a file in there with twelve.
    if (call.operation === "makeDirectory" && call.mode === 0o700)
      name = name.replace(/(?<![0-9a-z])[0-9a-z]{6,}$/, blank)
    if (call.options?.exclusive && this.blanked.has(nameOf(parentOf(path))))
      name = name.replace(/^[0-9a-z]{12,}/, blank)
    name = name.replace(/[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}|[0-9a-f]{12,}/g, blank)
    if (name !== nameOf(path)) this.blanked.set(nameOf(path), name)
  }

  /** `path`, the same on every run. */
  blank(path: string): string {
    return mapNames(path, (name) => this.blanked.get(name))
  }
}
