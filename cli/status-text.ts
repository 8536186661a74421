import { formatNumber, formatPercent } from "../shared/output/format.ts";
import { baseName } from "../shared/pipeline/keys.ts";
import type { Changes, Status } from "../shared/schema/status.ts";

const WANTED = {
  adjacency: "a file named adjacency.*",
  curing: "a file named curing*.*, or curingRate in config.json",
};

export function describeStatus(status: Status): string {
  switch (status.status) {
    case "succeeded": {
      const warnings = status.warnings?.map(({ message }) => ` Take care: ${message}`) ?? [];
      return status.summary + (status.changes ? describeChanges(status.changes) : "") + warnings.join("");
    }
    case "failed":
      return `failed. ${status.error.message}`;
    case "waiting": {
      const ignored = status.ignored.length > 0 ? ` Ignored: ${status.ignored.map(baseName).join(", ")}.` : "";
      const wanted = status.missingMarker
        ? `${status.missingMarker} to be written after the last change to the parts`
        : status.missing.map((role) => WANTED[role]).join(" and ");
      return `waiting for ${wanted}.${ignored}`;
    }
  }
}

function describeChanges(changes: Changes): string {
  const { planInForce, verdict, endsInfection, bestNode, minimumBudget, headroom, r0 } = changes;
  const parts = [
    describeChange("plan in force", planInForce, (isEnough) => (isEnough ? "enough" : "not enough")),
    describeChange("verdict", verdict, String),
    describeChange("ends the infection", endsInfection, (ends) => (ends ? "yes" : "no")),
    describeChange("best node", bestNode, (node) => node ?? "none"),
    describeChange("minimum budget", minimumBudget, formatNumber),
    describeChange("R0", r0, (value) => (value === null ? "infinite" : formatNumber(value))),
    describeChange("headroom", headroom, (share) => (share === null ? "n/a" : formatPercent(share, 2))),
  ].flat();
  return parts.length > 0 ? ` Changed: ${parts.join(", ")}.` : "";
}

/** Returns no text if the two values look the same once they are formatted. */
function describeChange<Value>(
  name: string,
  change: { from: Value; to: Value } | undefined,
  show: (value: Value) => string,
): string[] {
  const [from, to] = change ? [show(change.from), show(change.to)] : [];
  return from === to ? [] : [`${name} ${from} → ${to}`];
}
