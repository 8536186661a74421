import { ConvergenceError } from "../../numerics/convergence-error.ts";
import { largest } from "../../numerics/vector.ts";
import type { Notice } from "../analysis.ts";
import { type Certificate, certify } from "./certificate.ts";
import { MARGIN_RAISED } from "./notices.ts";
import { networkPlan } from "./plan/network-plan.ts";
import type { Requirement } from "./requirement.ts";
import type { SingleInput } from "./single/single-input.ts";

export interface Certified {
  readonly budget: Float64Array;
  readonly certificate: Certificate;
  /** True if the margin was too thin to tell from rounding, so that the budgets are larger. */
  readonly isRaised: boolean;
}

/** What to try in turn where a margin is too thin: multiples of one node's budget, and perturbations for a plan. */
const RESCUE_FACTORS = [1, 1.001, 1.1, 10];
const RESCUE_PERTURBATIONS = [0, 1e-9, 1e-7, 1e-5];

/** The least budgets, which are zero in a component at the threshold. */
export function minimumBudgets({ spectrum, atThreshold }: Requirement, need: Float64Array): Float64Array {
  const budget = need.slice();
  for (const component of atThreshold) budget.fill(0, ...spectrum.range(component));
  return budget;
}

/** The least budgets with the margin, cut at the caps. At the threshold the margin is a share of the curing rate. */
export function withMargin(
  { spectrum, atThreshold, cap }: Requirement,
  need: Float64Array,
  margin: number,
): Float64Array {
  const { curingRate } = spectrum.network;
  const budget = need.map((least) => least * (1 + margin));
  // It stands in for the rate of a node that has none at all.
  const typicalRate = atThreshold.size > 0 ? largest(curingRate) || 1 : 0;
  for (const component of atThreshold) {
    const [start, end] = spectrum.range(component);
    for (let i = start; i < end; i++)
      if (need[i] > 0) budget[i] = Math.max(budget[i], margin * (curingRate[i] || typicalRate));
  }
  return budget.map((wanted, i) => Math.min(wanted, cap[i]));
}

export function certifySingle(requirement: Requirement, single: SingleInput, margin: number): Certified | undefined {
  const { spectrum, unstable, atThreshold, cap } = requirement;
  const { node, minimumBudget, extras } = single;
  const budget = withMargin(requirement, new Float64Array(cap.length).fill(minimumBudget, node, node + 1), margin);
  const dose = budget[node];
  const surplus = dose - (atThreshold.size > 0 ? 0 : minimumBudget);
  // On a directed network the certificate's spread also measures amplification, which the guess would overstate.
  const guess = !spectrum.network.directed && unstable[0] === 0 ? extras?.certificateFor(surplus) : undefined;
  const budgetFor = (factor: number): Float64Array => budget.fill(Math.min(cap[node], factor * dose), node, node + 1);
  return firstCertified(requirement, RESCUE_FACTORS, budgetFor, guess);
}

/** Where the margin is too thin it plans again, and may then add any node whose cap in `requirement` is above zero. */
export function certifyPlan(requirement: Requirement, need: Float64Array, margin: number): Certified | undefined {
  return firstCertified(requirement, RESCUE_PERTURBATIONS, (perturbation) => {
    const least = perturbation === 0 ? need : networkPlan(requirement, perturbation)?.need;
    return least && withMargin(requirement, least, margin);
  });
}

function firstCertified(
  { spectrum, decayRate }: Requirement,
  attempts: readonly number[],
  budgetFor: (attempt: number) => Float64Array | undefined,
  guess?: Float64Array,
): Certified | undefined {
  for (const attempt of attempts) {
    const budget = budgetFor(attempt);
    const certificate = budget && certify(spectrum, { budget, decayRate, guess });
    if (budget && certificate) return { budget, certificate, isRaised: attempt !== attempts[0] };
  }
  return undefined;
}

/** No recommendation is given without its certificate. */
export function proved(certified: Certified | undefined, notices: Notice[]): Certified {
  if (!certified) throw noCertificate();
  if (certified.isRaised) notices.push(MARGIN_RAISED);
  return certified;
}

export function noCertificate(): ConvergenceError {
  return new ConvergenceError(
    'No stability certificate could be verified, so no answer is given. Raise "margin", or merge nodes along long one-way paths.',
  );
}
