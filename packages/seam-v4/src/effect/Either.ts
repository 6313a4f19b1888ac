/** Effect 4's `Result` under the names of `Either`. Their fields differ, so the source reads one through these functions. */
import * as Result from "effect4/Result"

export {
  fail as left,
  flatMap,
  getFailure as getLeft,
  getOrElse,
  getOrThrow,
  getOrThrowWith,
  getOrUndefined,
  getSuccess as getRight,
  isFailure as isLeft,
  isSuccess as isRight,
  map,
  mapError as mapLeft,
  merge,
  type Result as Either,
  succeed as right,
} from "effect4/Result"

export const match = <A, E, B, C = B>(
  self: Result.Result<A, E>,
  cases: { readonly onLeft: (error: E) => B; readonly onRight: (value: A) => C },
): B | C => (Result.isSuccess(self) ? cases.onRight(self.success) : cases.onLeft(self.failure))
