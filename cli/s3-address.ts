import { InputError } from "../shared/input/input-error.ts";

export interface S3Address {
  readonly bucket: string;
  /** Without slashes at its ends; empty for the bucket itself. */
  readonly path: string;
}

/**
 * Returns undefined if the text does not start with s3://. The text is not parsed as a URL, because %, ? and # are
 * ordinary characters in a key.
 */
export function parseS3Address(text: string): S3Address | undefined {
  if (!/^s3:\/\//i.test(text)) return undefined;
  const parts = /^s3:\/\/([\w.-]+)(?:\/(.*?))?\/*$/is.exec(text);
  if (!parts) throw new InputError("bad-address", `${text} names no bucket. Write it as s3://my-bucket.`);
  return { bucket: parts[1], path: parts[2] ?? "" };
}
