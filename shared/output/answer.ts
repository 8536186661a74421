import type { NoticeCode } from "../schema/codes/index.ts";
import type { Result } from "../schema/result.ts";
import { headroomAt } from "../sis/control/evaluate.ts";

/** A result before its summary is written. */
export type Findings = Omit<Result, "schemaVersion" | "summary" | "inputs" | "engineVersion">;

/**
 * The conclusions of a result. The summary, the terminal, the report and the status only put these into words, so that
 * they cannot disagree.
 */
export interface Answer {
  readonly kind: "nothing-needed" | "one-node" | "shared-plan" | "sum-spent" | "not-enough";
  /** The mean level that is enough, unless the infection must end. */
  readonly target?: number;
  /** Of the untreated level, the share that outside nodes sustain. It is given exactly where the network is open. */
  readonly importedShare?: number;
  /** With nothing added: under the plan in force or, without one, untreated. */
  readonly asItIs: Pick<Outcome, "growthRate" | "endemicMean">;
  /** Under the recommendation and any plan in force. */
  readonly outcome: Outcome;
  /** The cheapest node that is enough alone within every limit. One that costs more than the sum is not. */
  readonly bestNode?: Result["singleInput"]["candidates"][number];
  /** The least cost that is enough: within the limits or, if they allow none, beyond them. */
  readonly minimumCost: number;
  /** The share of the best single node's cost that the cheapest plan saves; zero if there is nothing to compare. */
  readonly planSaving: number;
  /** No node is ranked only because its budget is beyond floating point, and not because none works. */
  readonly singleNodeOverflows: boolean;
  /** A node that is not ranked may be enough alone all the same. */
  readonly hasUntriedNodes: boolean;
  /** The plan is held to a sum that the user did not set. It is then the best for that sum, not within their limits. */
  readonly hasImpliedSum: boolean;
  /** The other limits stop some of the sum from being put to use. */
  readonly leavesSumUnspent: boolean;
  /** The caps keep a plan that should have a margin from getting all of it. */
  readonly hasCutMargin: boolean;
  /** The plan's first node stands out. If the next has the same budget, it may be first only by its place in the input. */
  readonly hasLeader: boolean;
}

export interface Outcome {
  readonly endsInfection: boolean;
  readonly growthRate: number;
  readonly endemicMean: number;
  /** The share by which transmission may rise before it fails; null if it fails now, or never does. */
  readonly headroom: number | null;
}

/** Amounts that differ by less than this share are taken for the same. */
const TOLERANCE = 1e-3;

/** Derives the answer from a result of any release, so fields that later releases added may be missing. */
export function answerOf(result: Findings): Answer {
  const { verdict, network, baseline, singleInput, multiInput, recommendation, shortfall, settings, notices } = result;
  const has = (code: NoticeCode): boolean => notices.some((notice) => notice.code === code);
  const kind = kindOf(result);
  const [best] = singleInput.candidates;
  const [first, second] = recommendation?.treatments ?? [];
  const cost = recommendation?.cost ?? 0;
  const minimumCost = shortfall?.minimumCost ?? recommendation?.minimumCost ?? 0;
  const getsMargin = kind === "one-node" || kind === "shared-plan";
  return {
    kind,
    target: targetOf(result),
    importedShare: network.open ? Math.max(0, 1 - ((baseline.localMean ?? 0) / baseline.endemicMean || 0)) : undefined,
    asItIs: result.planInForce ?? baseline,
    outcome: outcomeOf(result),
    bestNode: verdict === "single-node" ? best : undefined,
    minimumCost,
    planSaving: multiInput && best?.cost > 0 ? 1 - multiInput.minimumCost / best.cost : 0,
    singleNodeOverflows: has("single-node-overflow"),
    hasUntriedNodes: has("single-nodes-incomplete"),
    hasImpliedSum: has("default-max-cost"),
    leavesSumUnspent: settings.maxCost !== undefined && cost < (1 - TOLERANCE) * settings.maxCost,
    hasCutMargin: getsMargin && cost < (1 - TOLERANCE) * (1 + settings.margin) * minimumCost,
    hasLeader: !second || Math.abs(second.budget / first.budget - 1) > TOLERANCE,
  };
}

function kindOf({ verdict, settings }: Findings): Answer["kind"] {
  if (verdict === "stable") return "nothing-needed";
  if (verdict === "insufficient") return "not-enough";
  if (settings.maxCost !== undefined) return "sum-spent";
  return verdict === "single-node" ? "one-node" : "shared-plan";
}

/** A target of zero asks that the infection end, as no target does. */
export function targetOf({ targetLevel, network }: Findings): number | undefined {
  return targetLevel || network.open ? (targetLevel ?? 0) : undefined;
}

/**
 * A result of an early release has no `endsInfection`. Those releases had no target levels, so a result that needed no
 * treatment always ended the infection, and the field defaults to true.
 */
function outcomeOf({ baseline, recommendation, ...result }: Findings): Outcome {
  const { endsInfection = recommendation?.endsInfection ?? true } = result;
  if (!recommendation)
    return {
      ...(result.planInForce ?? baseline),
      endsInfection,
      headroom: result.headroom === undefined ? headroomAt(baseline.r0) : result.headroom,
    };
  const { growthRate, endemicMean = 0, headroom = null } = recommendation;
  return { endsInfection, growthRate, endemicMean, headroom };
}
