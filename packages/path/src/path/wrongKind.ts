/** No value has this type, whatever `Why` is. The compiler shows it to a typed path that is given in place of `Text`. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- unused, so that every `Text` is the same type
export interface WrongKind<Why> {
  readonly "~effect-pathkit/WrongKind": true
}
