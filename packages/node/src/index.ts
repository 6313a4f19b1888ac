export * as NodeFs from "./NodeFs.js"
