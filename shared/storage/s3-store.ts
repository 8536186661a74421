import { Readable } from "node:stream";
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadBucketCommand,
  type InvalidObjectState,
  paginateListObjectsV2,
  S3Client,
  type S3ServiceException,
} from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";
import { awsClientConfig } from "./aws-client-config.ts";
import {
  ArchivedError,
  type ByteRange,
  ConflictError,
  type Content,
  type ListOptions,
  type Store,
  type StoredObject,
  type StoredText,
} from "./store.ts";

function createS3Client(): S3Client {
  // An emulator's address has no subdomain for each bucket.
  const forcePathStyle = Boolean(process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL);
  return new S3Client({ ...awsClientConfig(), forcePathStyle, followRegionRedirects: true });
}

export class S3Store implements Store {
  readonly #bucket: string;
  readonly #client: S3Client;

  constructor(bucket: string, client: S3Client = createS3Client()) {
    this.#bucket = bucket;
    this.#client = client;
  }

  async *list(prefix: string, options?: ListOptions): AsyncIterable<StoredObject> {
    const request = { Bucket: this.#bucket, Prefix: prefix, Delimiter: options?.shallow ? "/" : undefined };
    for await (const page of paginateListObjectsV2({ client: this.#client }, request)) {
      for (const { Key: key, ETag: etag, LastModified, Size: size } of page.Contents ?? []) {
        // The console marks a folder with an empty object whose key ends in a slash.
        if (!key || !etag || key.endsWith("/")) continue;
        yield { key, etag, ...(options?.detailed && { writtenAt: LastModified?.getTime(), size }) };
      }
      if (!options?.withFolders) continue;
      for (const { Prefix: key } of page.CommonPrefixes ?? []) if (key) yield { key, etag: "" };
    }
  }

  async *read({ key, etag }: StoredObject, range?: ByteRange): AsyncIterable<Uint8Array> {
    const { Body } = await this.#client
      .send(
        new GetObjectCommand({
          Bucket: this.#bucket,
          Key: key,
          IfMatch: etag,
          Range: range && `bytes=${range.start}-${range.end - 1}`,
        }),
      )
      .catch((error: unknown) => rethrowAsConflict(key, this.#explainIfArchived(key, error)));
    // Node's stream fails if the connection ends before Content-Length is reached.
    yield* Body as Readable;
  }

  async readText(key: string): Promise<StoredText | undefined> {
    try {
      const { Body, ETag } = await this.#client.send(new GetObjectCommand({ Bucket: this.#bucket, Key: key }));
      if (!Body || !ETag) throw new Error(`${this.locate(key)} came without a body or an ETag.`);
      return { text: await Body.transformToString(), version: ETag };
    } catch (error) {
      if (isMissingKey(error)) return undefined;
      throw this.#explainIfArchived(key, error);
    }
  }

  async write(key: string, content: Content, ifVersion?: string | null): Promise<void> {
    await this.upload(key, content, ifVersion);
  }

  /** Like `write`, but returns the new object's ETag. Long content goes in parts, so only a few MiB are held at a time. */
  async upload(key: string, content: Content, ifVersion?: string | null): Promise<StoredObject> {
    const params = {
      Bucket: this.#bucket,
      Key: key,
      Body: Readable.from(content.chunks(), { objectMode: false }),
      ContentType: content.contentType,
      ...(ifVersion === null ? { IfNoneMatch: "*" } : { IfMatch: ifVersion }),
    };
    const { ETag } = await new Upload({ client: this.#client, params })
      .done()
      .catch((error: unknown) => rethrowAsConflict(key, error));
    if (!ETag) throw new Error(`${this.locate(key)} was stored without an ETag.`);
    return { key, etag: ETag };
  }

  async remove(key: string): Promise<void> {
    await this.#client.send(new DeleteObjectCommand({ Bucket: this.#bucket, Key: key }));
  }

  /** The bucket's own region, which need not be the client's. */
  async region(): Promise<string> {
    const { BucketRegion } = await this.#client.send(new HeadBucketCommand({ Bucket: this.#bucket }));
    return BucketRegion ?? this.#client.config.region();
  }

  locate(key: string): string {
    return `s3://${this.#bucket}/${key}`;
  }

  #explainIfArchived(key: string, error: unknown): unknown {
    if (!(error instanceof Error) || error.name !== "InvalidObjectState") return error;
    // Intelligent-Tiering moves a restored object back for good, and refuses a number of days.
    const request = (error as InvalidObjectState).StorageClass === "INTELLIGENT_TIERING" ? "'{}'" : "Days=7";
    const quotedKey = `'${key.replaceAll("'", "'\\''")}'`;
    return new ArchivedError(
      `${this.locate(key)} is archived, so it cannot be read. Upload it again, or restore it, which can take hours: ` +
        `aws s3api restore-object --bucket ${this.#bucket} --key ${quotedKey} --restore-request ${request}`,
      { cause: error },
    );
  }
}

/** A failed condition gives 412, or 409 when it races with another write, or 404 when the object has gone. */
function rethrowAsConflict(key: string, error: unknown): never {
  const status = (error as Partial<S3ServiceException>).$metadata?.httpStatusCode;
  throw status === 412 || status === 409 || isMissingKey(error) ? new ConflictError(key, { cause: error }) : error;
}

/** A missing key is told by the error's name, because a missing bucket gives the status 404 too. */
function isMissingKey(error: unknown): boolean {
  return error instanceof Error && error.name === "NoSuchKey";
}
