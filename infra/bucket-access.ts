import { Effect, Grant, type IGrantable, PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { DATASET_FILE_PATTERNS, RUN_FILE_PATTERNS } from "../shared/pipeline/keys.ts";

/** What a principal may do with objects, each as patterns of keys. */
export interface BucketAccess {
  readonly read?: readonly string[];
  readonly write?: readonly string[];
  readonly remove?: readonly string[];
}

/** Grants only the actions in use: the CDK's own grants add tags, legal holds, deletion and every bucket setting. */
export function grantBucketAccess(bucket: IBucket, grantee: IGrantable, access: BucketAccess): Grant {
  const { read = [], write = [], remove = [] } = access;
  const allow = (actions: string[], resourceArns: string[]): Grant[] =>
    resourceArns.length > 0
      ? [Grant.addToPrincipalOrResource({ grantee, actions, resourceArns, resource: bucket })]
      : [];
  const objects = (patterns: readonly string[]): string[] => patterns.map((pattern) => bucket.arnForObjects(pattern));

  // A writer needs kms:Decrypt as well, to complete a multipart upload.
  const keyActions = write.length > 0 ? ["kms:Decrypt", "kms:GenerateDataKey"] : ["kms:Decrypt"];
  return [
    // Listing is not limited to a prefix, because S3 answers 403 instead of 404 for a missing key to anyone who may not list.
    ...allow(["s3:ListBucket"], [bucket.bucketArn]),
    ...allow(["s3:GetObject"], objects(read)),
    ...allow(["s3:PutObject", "s3:AbortMultipartUpload"], objects(write)),
    ...allow(["s3:DeleteObject"], objects(remove)),
    ...(bucket.encryptionKey ? [bucket.encryptionKey.grant(grantee, ...keyActions)] : []),
  ].reduce((all, grant) => all.combine(grant));
}

/**
 * Allows deletion inside run folders. The pattern of a run's id also fits a dataset's name of the same length, so
 * deleting a dataset's status and records is denied outright.
 */
export function grantPruning(bucket: IBucket, grantee: IGrantable): void {
  grantBucketAccess(bucket, grantee, { remove: RUN_FILE_PATTERNS });
  const resources = DATASET_FILE_PATTERNS.map((pattern) => bucket.arnForObjects(pattern));
  grantee.grantPrincipal.addToPrincipalPolicy(
    new PolicyStatement({ effect: Effect.DENY, actions: ["s3:DeleteObject"], resources }),
  );
}
