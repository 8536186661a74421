import { FeatureFlags } from "aws-cdk-lib";
import type { IAlias, IKey } from "aws-cdk-lib/aws-kms";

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
