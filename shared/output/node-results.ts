import { totalBudget, treatedLevel } from "../sis/input-order.ts";
import type { FinishedJob } from "./finished-job.ts";
import { modelColumns } from "./node-columns.ts";

/** The columns of nodes.csv that the analysis fills, each in input order. */
export interface NodeResults {
  readonly ids: readonly string[];
  readonly endemicLevel: Float64Array;
  /** As recommended, beyond any plan in force; zero where untreated. */
  readonly budget: Float64Array;
  /** NaN throughout if the recommendation is not proved to end the infection, so that no check of it can pass. */
  readonly certificate: Float64Array;
  /** The cap on the budget; Infinity where there is none. */
  readonly maxBudget: Float64Array;
  /** The long-run infected share under the recommendation. */
  readonly treatedEndemicLevel: Float64Array;
  /**
   * This field and those below are always given. They are optional only so that programs written against an earlier
   * release can still build this type.
   */
  readonly budgetInForce?: Float64Array;
  readonly totalBudget?: Float64Array;
  /** `turnover`, `transmission` and `localR0` are NaN where they do not apply. */
  readonly turnover?: Float64Array;
  /** β, fitted or as given, with the scale. */
  readonly transmission?: Float64Array;
  /** β / (δ + r). Above 1, the place would sustain the infection if nobody travelled. */
  readonly localR0?: Float64Array;
}

export function nodeResultsOf(job: FinishedJob): Required<NodeResults> {
  const { endemicLevel, planInForce, recommendation, certificate, maxBudget } = job.analysis;
  const { turnover, transmission, localR0 } = modelColumns(job);
  // Each is copied out of shared memory, which many APIs refuse.
  const column = (values: Float64Array | null | undefined, otherwise: number): Float64Array =>
    values?.slice() ?? new Float64Array(endemicLevel.length).fill(otherwise);
  return {
    ids: Array.from(endemicLevel, (_, node) => job.loaded.nodes.id(node)),
    endemicLevel: endemicLevel.slice(),
    budget: column(recommendation?.budget, 0),
    certificate: column(certificate, Number.NaN),
    maxBudget: column(maxBudget, Number.POSITIVE_INFINITY),
    treatedEndemicLevel: treatedLevel(job.analysis).slice(),
    budgetInForce: column(planInForce?.budget, 0),
    totalBudget: totalBudget(job.analysis),
    turnover: column(turnover, Number.NaN),
    transmission: column(transmission, Number.NaN),
    localR0: column(localR0, Number.NaN),
  };
}
