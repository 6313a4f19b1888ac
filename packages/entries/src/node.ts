export * as NodeFs from "@pathkit/node/NodeFs"
