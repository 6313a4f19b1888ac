/** Why bytes are no text, or text has no bytes. The caller knows the file, and makes a `FileError` of this. */
export class TextFault {
  constructor(
    readonly reason: "InvalidData" | "TooLarge",
    readonly detail: string,
  ) {}
}
