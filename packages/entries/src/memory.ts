export * as Fixture from "@pathkit/memory/Fixture"
export * as MemoryFs from "@pathkit/memory/MemoryFs"
export * as Overlay from "@pathkit/wrappers/Overlay"
