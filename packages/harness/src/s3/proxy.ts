/** A proxy on the loopback address between a client and a server, which spoils the exchanges that a test picks. */
import * as Effect from "effect/Effect"
import { once } from "node:events"
import { createServer, type IncomingMessage, request as forward } from "node:http"
import type { AddressInfo } from "node:net"
import type { Server } from "./servers.js"

export type Fault =
  /** The server never sees the request. */
  | "503"
  | "silence"
  /** The server does its work; then `meanwhile` runs, and the client gets none of the answer, or part of its body. */
  | { readonly cutAfter?: number; readonly meanwhile?: () => Promise<unknown> }

export interface Proxy {
  /** The server, as reached through the proxy. */
  readonly server: Server
  /** Decides for each request from now on. */
  spoil: (request: IncomingMessage) => Fault | false | undefined
  /** How many it has spoilt. */
  spoilt: number
}

export const proxyTo = (server: Server) =>
  Effect.gen(function* () {
    const http = createServer((request, response) => {
      const fault = proxy.spoil(request)
      if (fault) proxy.spoilt++
      if (fault === "silence") return
      if (fault === "503") {
        return request.resume().on("end", () => response.writeHead(503).end("<Error><Code>SlowDown</Code></Error>"))
      }
      const { headers, method, url: path } = request
      const outgoing = forward(server.endpoint, { headers, method, path, agent: false }, async (answer) => {
        if (!fault) return answer.pipe(response.writeHead(answer.statusCode!, answer.headers))
        const body = Buffer.concat(await answer.toArray())
        await fault.meanwhile?.()
        if (fault.cutAfter === undefined) return response.destroy()
        response.writeHead(answer.statusCode!, answer.headers)
        response.write(body.subarray(0, fault.cutAfter), () => response.socket?.end())
      })
      request.on("error", () => outgoing.destroy()).pipe(outgoing.on("error", () => response.destroy()))
    })
    yield* Effect.acquireRelease(
      Effect.promise(() => once(http.listen(0, "127.0.0.1"), "listening")),
      () => Effect.sync(() => http.close().closeAllConnections()),
    )
    const endpoint = `http://127.0.0.1:${(http.address() as AddressInfo).port}`
    const proxy: Proxy = { server: { ...server, endpoint }, spoil: () => false, spoilt: 0 }
    return proxy
  })
