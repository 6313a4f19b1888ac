import type { Driver } from "@pathkit/driver/Driver"
import { common, isType, refusing } from "./common.js"

export const forDarwin = (driver: Driver): Driver => ({
  ...common(driver),
  // `link` follows a symbolic link here, and Node does not offer the `linkat` that would not.
  link: (existing, path) =>
    refusing(
      "ENOTSUP",
      { operation: "link", path: existing, destination: path },
      isType(driver, existing, "SymbolicLink"),
      driver.link(existing, path),
    ),
})
