/** File URLs for the standard `Path`, read and written as `node:url` does. Both throw, for the caller to catch. */
import { splitRoot, type TextFunctions, withoutNamespace } from "./windowsPath.js"

export const readFileUrl = (url: URL, windows: boolean): string => {
  const { hostname, pathname, protocol } = new URL(url)
  if (protocol !== "file:") throw new TypeError("its scheme must be file:")
  if ((windows ? /%2f|%5c/i : /%2f/i).test(pathname)) throw new TypeError("it must hold no encoded separator")
  const path = decodeURIComponent(pathname)
  if (!windows) {
    if (hostname !== "") throw new TypeError("it must name no host")
    return path
  }
  if (hostname === "" && !/^\/[a-z]:/i.test(path)) throw new TypeError("it must name a drive or a host")
  return (hostname === "" ? path.slice(1) : `//${hostname}${path}`).replaceAll("/", "\\")
}

// The URL parser would drop these, or read them as structure. It encodes the rest itself.
const encode = (path: string): string =>
  path.replace(/[\0- %\\?#[\]^|~]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`)

export const writeFileUrl = (text: string, path: TextFunctions): URL => {
  const resolved = path.resolve(path.sep === "/" ? text : withoutNamespace(text))
  const slashed = (text.endsWith("/") || text.endsWith(path.sep)) && !resolved.endsWith(path.sep)
  const full = slashed ? resolved + path.sep : resolved
  if (path.sep === "/") return new URL(`file://${encode(full)}`)
  const { device, rest } = splitRoot(full)
  const [, host = "", share = device] = /^\\\\([^\\]+)\\(.+)/.exec(device) ?? []
  return new URL(`file://${encodeURIComponent(host)}/${encode(`${share}/${rest}`)}`)
}
