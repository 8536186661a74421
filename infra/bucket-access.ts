import { FeatureFlags } from "aws-cdk-lib";
import { Grant, type IGrantable } from "aws-cdk-lib/aws-iam";
import type { IAlias, IKey } from "aws-cdk-lib/aws-kms";
import type { IBucket } from "aws-cdk-lib/aws-s3";

/** What a principal may do with objects, each as patterns of keys. */
export interface BucketAccess {
  readonly read?: readonly string[];
  readonly write?: readonly string[];
  readonly remove?: readonly string[];
}

/** Only the actions in use: the CDK's own grants add tags, legal holds, deletion and every bucket setting. */
export function grantBucketAccess(bucket: IBucket, grantee: IGrantable, access: BucketAccess): Grant {
  const { read = [], write = [], remove = [] } = access;
  const allow = (actions: string[], resourceArns: string[]): Grant[] =>
    resourceArns.length > 0
      ? [Grant.addToPrincipalOrResource({ grantee, actions, resourceArns, resource: bucket })]
      : [];
  const objects = (patterns: readonly string[]): string[] => patterns.map((pattern) => bucket.arnForObjects(pattern));

  // A multipart upload decrypts too.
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

const ALIAS_FLAG = "@aws-cdk/aws-kms:applyImportedAliasPermissionsToPrincipal";

/** Refuses a key that is known only by an alias. A grant on it does nothing, so every run would be denied. */
export function checkKeyCanBeGranted(key: IKey): void {
  // Keys that AWS manages need no grant.
  if (key.keyArn.includes(":alias/aws/")) return;
  const isAlias = "aliasName" in key;
  const isGrantable = isAlias
    ? hasTargetKey(key as IAlias) || FeatureFlags.of(key).isEnabled(ALIAS_FLAG)
    : !key.keyArn.includes(":alias/");
  if (isGrantable) return;
  throw new Error(
    `The bucket's key ${key.node.path} is only an alias, so the functions cannot be granted its use. Give the key ` +
      `itself, with Key.fromLookup or Key.fromKeyArn and the key's own ARN${isAlias ? `, or set the context ${ALIAS_FLAG}` : ""}.`,
  );
}

function hasTargetKey(alias: IAlias): boolean {
  try {
    return alias.aliasTargetKey !== undefined;
  } catch {
    // The CDK throws for an alias that was imported by its name.
    return false;
  }
}
