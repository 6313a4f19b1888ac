/** What an extension is. The typed paths and `PathString` both ask here, so they agree. */

/** Where the stem's first character is. Leading dots hide a file; they start no extension. */
const afterLeadingDots = (name: string): number => name.search(/[^.]|$/)

/** The length of the last extension of `name` with its dot, or 0. */
export const extensionLength = (name: string): number => {
  const dot = name.lastIndexOf(".")
  return dot > afterLeadingDots(name) && dot < name.length - 1 ? name.length - dot : 0
}

/** The length of all that would go if the last extension were dropped until none is left. */
export const extensionsLength = (name: string): number => {
  const first = afterLeadingDots(name)
  let end = name.length
  for (;;) {
    const dot = name.lastIndexOf(".", end - 1)
    if (dot <= first || dot === end - 1) return name.length - end
    end = dot
  }
}

/** An extension may be given with its dot or without. */
export const dotted = (extension: string): string =>
  extension === "" || extension.startsWith(".") ? extension : `.${extension}`

/** Whether `name` ends in the whole extension, or extensions, `extension`. */
export const endsInExtension = (name: string, extension: string): boolean => {
  const wanted = dotted(extension)
  return wanted !== "" && wanted.length <= extensionsLength(name) && name.endsWith(wanted)
}

/** `text` in two, with `length` characters in the second part. */
export const splitEnd = (text: string, length: number): [string, string] => [
  text.slice(0, text.length - length),
  text.slice(text.length - length),
]
