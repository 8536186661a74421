import { Grant, type IGrantable } from "aws-cdk-lib/aws-iam";
import type { IBucket } from "aws-cdk-lib/aws-s3";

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
