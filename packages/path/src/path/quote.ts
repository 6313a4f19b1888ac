/** Other people's text inside a message: it must not flood a log, forge a line in it or steer a terminal. */

const unprintable = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu

const escape = (character: string): string =>
  character === "\n" ? "\\n" : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`

const shorten = (text: string, limit: number): string =>
  text.length <= limit ? text : `${text.slice(0, limit / 2)}…${text.slice(-limit / 2)}`

/** `text` with a mark in place of each character that cannot be shown: by default its escape. */
export const printable = (text: string, mark: (character: string) => string = escape): string =>
  text.replace(unprintable, mark)

// Escapes lengthen the text, so it is cut once to bound the work and once to bound the result.
const fit = (text: string, limit: number): string => shorten(printable(shorten(text, limit)), limit)

/** `text` in quotes, without its middle if it is long. A backslash stays single, as it was typed. */
export const quote = (text: string, limit = 120): string => `"${fit(text, limit)}"`

/** A whole message as one line of bounded length. */
export const oneLine = (message: string): string => fit(message, 480)
