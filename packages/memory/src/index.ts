export * as Fixture from "./Fixture.js"
export * as MemoryFs from "./MemoryFs.js"
export * as Overlay from "./Overlay.js"
