/**
 * A bucket of Amazon S3, or of a store that speaks its protocol, as a filesystem. The file `/a/b.txt` is the object
 * `<prefix>/a/b.txt` with the same bytes, so any other tool reads and writes the same bucket. `docs/s3.md` lists every
 * difference from a disk.
 *
 * @module
 */
import { Driver } from "@pathkit/driver/Driver"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { locate } from "@pathkit/driver/paths/locate"
import { extensionAt } from "@pathkit/driver/port/abilities"
import { duration, oneOf, optionsProblem } from "@pathkit/driver/service/options"
import * as Fs from "@pathkit/services/Fs"
import * as Config from "effect/Config"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import { connect, type Options } from "./connect.js"

export type { Options }

/**
 * Every service, on a bucket. Building the layer makes one request, and fails with a `FileError` that says which is
 * wrong of the server, the bucket and the credentials.
 *
 * @example
 * const program = Files.readText("/notes.txt").pipe(Effect.provide(S3Fs.layer({ bucket: "documents", prefix: "app" })))
 */
export const layer = (options: Options): Layer.Layer<Fs.Services, FileError> => Fs.layer(connect(options))

/** The two versions of Effect keep it in different modules. */
type ConfigError = Config.Config<unknown> extends Effect.Effect<unknown, infer Error> ? Error : never

/** `Options`, any of which may be a `Config`. */
export type ConfigOptions = { readonly [Name in keyof Options]: Options[Name] | Config.Config<Options[Name]> }

/**
 * `layer`, with options that are read when it is built: one `Config` of them all, or a `Config` for any of them.
 *
 * @example
 * const bucket = Config.succeed("documents") // or a setting, by its name
 * const Live = S3Fs.layerConfig({ bucket, prefix: "app" })
 */
export const layerConfig = (
  options: ConfigOptions | Config.Config<Options>,
): Layer.Layer<Fs.Services, FileError | ConfigError> => {
  const read = (value: unknown): Effect.Effect<unknown, ConfigError> =>
    Config.isConfig(value) ? value : Effect.succeed(value)
  const each = Effect.flatMap(read(options), (all) =>
    Effect.all(Object.fromEntries(Object.entries(all ?? {}).map(([name, value]) => [name, read(value)]))),
  )
  return Fs.layer(Effect.flatMap(each, (values) => connect(values as unknown as Options)))
}

/** What a signed URL allows, and for how long. */
export interface SignedUrlOptions {
  /** `"GET"` downloads the file, and `"PUT"` replaces or makes it. Default: `"GET"`. */
  readonly method?: "GET" | "PUT" | undefined
  /** From a second to 7 days. It ends sooner if the credentials do. Default: 15 minutes. */
  readonly expiresIn?: Duration.DurationInput | undefined
}

const longestSignature = 7 * 24 * 60 * 60

/**
 * A URL with which anyone can download or upload one file, straight from or to the store. It fails where reading or
 * writing the file would, goes through `Mount` and `Confine`, and is `Unsupported` for a file that is not in a bucket.
 *
 * @example
 * const link = S3Fs.signedUrl("/uploads/photo.jpg", { method: "PUT", expiresIn: "5 minutes" })
 */
export const signedUrl = <File extends Fs.FileInput>(
  file: File,
  options: SignedUrlOptions = {},
): Effect.Effect<string, FileError | Fs.TextError<File>, Driver> =>
  Effect.gen(function* () {
    const driver = yield* Driver
    const path = yield* locate(driver, "sign", file, "File")
    const subject = { operation: "sign", path }
    const problem = optionsProblem(options, { method: oneOf("GET", "PUT"), expiresIn: duration })
    if (problem) return yield* refuse(subject, "InvalidArgument", problem)
    const { expiresIn = "15 minutes", method = "GET" } = options
    const seconds = Math.floor(Duration.toMillis(Duration.decode(expiresIn)) / 1000)
    if (seconds < 1 || seconds > longestSignature) {
      return yield* refuse(subject, "InvalidArgument", "expiresIn must be from a second to 7 days")
    }
    const sign = yield* extensionAt(driver, "signUrl", path)
    if (sign) return yield* sign(path, { method, seconds })
    return yield* refuse(
      subject,
      "Unsupported",
      "it is not in a bucket, or is under a wrapper that a URL would go past",
    )
  })
