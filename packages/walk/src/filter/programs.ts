/** What makes a file a program on Windows, which has no execute bit. */
import * as Configs from "@pathkit/seam/Configs"
import * as Effect from "effect/Effect"

/** The extensions of programs, in upper case and in the order in which they are tried. */
export const programExtensions = (pathExt?: string): Effect.Effect<ReadonlyArray<string>> =>
  Effect.map(pathExt === undefined ? Configs.optionalString("PATHEXT") : Effect.succeed(pathExt), (text) =>
    (text ?? ".COM;.EXE;.BAT;.CMD")
      .toUpperCase()
      .split(";")
      .map((extension) => extension.trim())
      .filter((extension) => extension !== ""),
  )

export const isProgramName = (name: string, extensions: ReadonlyArray<string>): boolean =>
  extensions.some((extension) => name.toUpperCase().endsWith(extension))
