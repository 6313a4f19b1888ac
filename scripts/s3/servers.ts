/** MinIO and SeaweedFS on loopback ports, each with an empty bucket. */
import { CreateBucketCommand, DeleteObjectCommand, PutObjectCommand, S3Client } from "@aws-sdk/client-s3"
import { type ChildProcess, spawn, spawnSync } from "node:child_process"
import { once } from "node:events"
import { existsSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { type AddressInfo, createServer } from "node:net"
import { delimiter, join } from "node:path"
import { setTimeout as pause } from "node:timers/promises"
import { fileURLToPath } from "node:url"
import { makeScratch } from "../run.js"

const packages = { minio: "minio-server", weed: "seaweedfs", rclone: "rclone" }
const installed = fileURLToPath(new URL("../../node_modules/.cache/s3-tools", import.meta.url))

const credentials = { accessKeyId: "pathkit", secretAccessKey: "pathkit-test-secret" }
const bucket = "pathkit"

/** A `PATH` that has the three programs. Those that are missing are installed from conda-forge. */
const pathWithTools = (): string => {
  const path = `${process.env.PATH}${delimiter}${join(installed, "bin")}`
  const has = (program: string): boolean => path.split(delimiter).some((entry) => existsSync(join(entry, program)))
  const missing = Object.entries(packages).flatMap(([program, name]) => (has(program) ? [] : [name]))
  if (missing.length === 0) return path
  if (!has("micromamba")) {
    throw new Error(
      `Put minio, weed and rclone on the PATH (conda-forge has ${missing.join(", ")}), ` +
        "or install micromamba, with which this script fetches them.",
    )
  }
  const verb = existsSync(join(installed, "conda-meta")) ? "install" : "create"
  const { status } = spawnSync("micromamba", [verb, "-qy", "-p", installed, "-c", "conda-forge", ...missing], {
    stdio: ["ignore", 2, 2],
  })
  if (status !== 0) throw new Error(`micromamba could not install ${missing.join(", ")}`)
  return path
}

export const freePorts = async (count: number): Promise<Array<number>> => {
  const holders = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"))
  await Promise.all(holders.map((holder) => once(holder, "listening")))
  const ports = holders.map((holder) => (holder.address() as AddressInfo).port)
  await Promise.all(holders.map((holder) => once(holder.close(), "close")))
  return ports
}

/** For each server, its command line. The first port is that of S3. */
const commands: Record<string, (directory: string, ports: Array<number>) => Array<string>> = {
  MinIO: (directory, [port, console]) => [
    ...["minio", "server", join(directory, "data"), "--certs-dir", join(directory, "certificates")],
    ...["--address", `127.0.0.1:${port}`, "--console-address", `127.0.0.1:${console}`],
  ],
  SeaweedFS: (directory, ports) => {
    const keys = { accessKey: credentials.accessKeyId, secretKey: credentials.secretAccessKey }
    const identities = [{ name: "test", credentials: [keys], actions: ["Admin", "Read", "Write", "List"] }]
    writeFileSync(join(directory, "identities.json"), JSON.stringify({ identities }))
    return [
      ...["weed", "server", `-dir=${directory}`, "-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false"],
      ...[
        "-s3",
        "-s3.port.iceberg=0",
        "-s3.config=identities.json",
        "-master.volumeSizeLimitMB=256",
        "-volume.max=100",
      ],
      ...["s3", "master", "volume", "filer"].flatMap((part, index) => [
        `-${part}.port=${ports[index]}`,
        `-${part}.port.grpc=${ports[index + 4]}`,
      ]),
    ]
  },
}

/** Returns once the server has made the bucket, and stores an object in it. */
const prepare = async (endpoint: string, child: ChildProcess, log: string): Promise<void> => {
  const client = new S3Client({
    endpoint,
    credentials: { ...credentials },
    region: "us-east-1",
    forcePathStyle: true,
    maxAttempts: 1,
  })
  const object = { Bucket: bucket, Key: "ready" }
  for (const deadline = Date.now() + 120_000; ; await pause(200)) {
    try {
      await client.send(new CreateBucketCommand({ Bucket: bucket })).catch(() => {})
      await client.send(new PutObjectCommand({ ...object, Body: new Uint8Array(100_000) }))
      await client.send(new DeleteObjectCommand(object))
      return client.destroy()
    } catch (error) {
      if (child.exitCode === null && Date.now() < deadline) continue
      throw new Error(`${child.spawnfile} did not start:\n${readFileSync(log, "utf8").slice(-2000)}`, { cause: error })
    }
  }
}

/** SeaweedFS 4.18 removes an emptied directory seconds later, even if a file has taken its name. This turns that off. */
const keepEmptyFolders = async (filerPort: number): Promise<void> => {
  const headers = { "Seaweed-X-Amz-Allow-Empty-Folders": "true" }
  const { ok, status } = await fetch(`http://127.0.0.1:${filerPort}/buckets/${bucket}?tagging`, {
    method: "PUT",
    headers,
  })
  if (!ok) throw new Error(`SeaweedFS answered ${status} to keeping its empty folders`)
}

/** Runs `use` with the environment of a process that is to use the servers, and then stops them. */
export const withServers = async <A>(
  use: (environment: NodeJS.ProcessEnv) => Promise<A>,
  names: ReadonlyArray<string> = Object.keys(commands),
): Promise<A> => {
  const outside = Object.entries(process.env).filter(([name]) => !/^(?:AWS|RCLONE|MINIO)_/.test(name))
  const environment = { ...Object.fromEntries(outside), PATH: pathWithTools(), AWS_EC2_METADATA_DISABLED: "true" }
  const env = {
    ...environment,
    MINIO_ROOT_USER: credentials.accessKeyId,
    MINIO_ROOT_PASSWORD: credentials.secretAccessKey,
    MINIO_BROWSER: "off",
    MINIO_UPDATE: "off",
  }
  const scratch = makeScratch("s3")
  const children: Array<ChildProcess> = []
  const stop = (): void => {
    for (const child of children) child.kill("SIGKILL")
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 })
  }
  const exit = (): never => process.exit(1)
  process.once("exit", stop).once("SIGINT", exit).once("SIGTERM", exit)
  try {
    const ports = await freePorts(16)
    const servers = await Promise.all(
      names.map(async (name, index) => {
        const [cwd, log] = [join(scratch, name), join(scratch, `${name}.log`)]
        mkdirSync(cwd)
        const [program, ...args] = commands[name](cwd, ports.slice(index * 8))
        const output = openSync(log, "w")
        const child = spawn(program, args, { cwd, env, stdio: ["ignore", output, output] })
        children.push(child)
        await once(child, "spawn")
        const endpoint = `http://127.0.0.1:${ports[index * 8]}`
        await prepare(endpoint, child, log)
        if (name === "SeaweedFS") await keepEmptyFolders(ports[index * 8 + 3])
        return { name, endpoint, bucket, credentials }
      }),
    )
    return await use({ ...environment, PATHKIT_S3: JSON.stringify(servers) })
  } finally {
    stop()
  }
}
