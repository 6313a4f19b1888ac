import * as Service from "@pathkit/seam/Service"
import type { Rules } from "./types.js"

const detect = (): Rules => {
  const platform = (globalThis as { readonly process?: { readonly platform?: string } }).process?.platform
  return platform === "win32" ? "windows" : platform === "darwin" ? "darwin" : "posix"
}

/** The rules of the system that runs the program; POSIX in a browser. */
export const hostRules: Rules = detect()

/** The rules in force for the running effect. */
export const rulesSetting: Service.Setting<Rules> = Service.setting("effect-pathkit/rules", () => hostRules)
