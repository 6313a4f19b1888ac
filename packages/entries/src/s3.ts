export * as S3Fs from "@pathkit/s3/S3Fs"
