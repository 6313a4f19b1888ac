/** Follows the links between the pages of the manual. */
import { existsSync, readFileSync } from "node:fs"
import { dirname, resolve } from "node:path"

const proseOf = (page: string): string => readFileSync(page, "utf8").replace(/^```[^]*?^```/gm, "")

const anchorsOf = (page: string): ReadonlyArray<string> =>
  Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  )

/** The links of `page` to a file or a heading that is not there. */
export const deadLinks = (page: string): ReadonlyArray<string> =>
  Array.from(proseOf(page).matchAll(/\]\((?!\w+:)([\w./#-]+)\)/g), ([, link]) => link).filter((link) => {
    const [file, anchor] = link.split("#")
    const target = file ? resolve(dirname(page), file) : page
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor))
  })
