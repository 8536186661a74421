import { productWork } from "../numerics/sparse/matrix.ts";
import { onFailedSearch } from "../numerics/work.ts";
import type { Analysis, AnalysisOptions, Notice, StageListener } from "./analysis.ts";
import { type FoundAlternatives, startAlternatives } from "./control/alternatives.ts";
import { caveatsOn } from "./control/caveats.ts";
import { evaluate, headroomAt } from "./control/evaluate.ts";
import { costByLevel } from "./control/level/cost-by-level.ts";
import { SEARCH_NOT_CONVERGED } from "./control/notices.ts";
import { capsOf, controlProblemOf } from "./control/pose.ts";
import type { ControlProblem } from "./control/problem.ts";
import { budgetCurve } from "./control/single/budget-curve.ts";
import { cheapestPlanOf, type Solution, solveControlProblem } from "./control/solve.ts";
import { alternativesOf, candidateOf, endemicOf, planOf } from "./input-order.ts";
import { permuteByComponent, ratesOf, reordered } from "./model/components.ts";
import { persistence } from "./model/equilibrium.ts";
import type { Network } from "./model/network.ts";
import { applyScale } from "./model/scale.ts";
import { Spectrum } from "./model/spectrum.ts";
import { evaluateInForce, planInForceOf, recommendationOf, statedHeadroom } from "./outcomes.ts";
import { startRuns } from "./simulate/runs.ts";
import { type Pending, SecondThread } from "./simulate/worker/second-thread.ts";

/** Below this much work in a product, a thread takes longer to start than it saves. */
const WORK_FOR_A_THREAD = 300_000;

/** The whole analysis. It leaves `network` as it is, and gives the same result with one core or two. */
export async function analyzeNetwork(
  network: Network,
  options: AnalysisOptions,
  onStage?: StageListener,
): Promise<Analysis> {
  const thread = new SecondThread(productWork(network.links) >= WORK_FOR_A_THREAD);
  const failures = new Set<Notice>();
  try {
    const analysis = await onFailedSearch(
      () => failures.add(SEARCH_NOT_CONVERGED),
      () => analyzeWith(thread, network, options, onStage ?? (() => {})),
    );
    return { ...analysis, notices: [...analysis.notices, ...failures] };
  } finally {
    await thread.close();
  }
}

/** The order of the steps, which keeps both threads busy. */
async function analyzeWith(
  thread: SecondThread,
  network: Network,
  options: AnalysisOptions,
  onStage: StageListener,
): Promise<Analysis> {
  onStage("spectrum");
  const permuted = permuteByComponent(network);
  thread.expect(permuted);
  const spectrum = new Spectrum(permuted);
  const { infectionScale, r0 } = applyScale(spectrum, options);
  const endemic = thread.start("endemicState", ratesOf(permuted), persistence(spectrum));
  const closed = { ...ratesOf(permuted), imported: undefined };
  const local = permuted.imported && thread.start("endemicState", closed, persistence(spectrum, closed));
  const growthRate = spectrum.growthRate();

  const problem = controlProblemOf(network, options, { untreated: spectrum, infectionScale });
  const { goal, asGiven, inForce } = problem;
  const solution = solveControlProblem(problem, onStage);
  const { objective, shortfall, certificate } = solution.allocation;

  onStage("equilibrium");
  const untreated = { growthRate, ...(await endemic()) };
  const beforeAdding = inForce && !goal.isMet ? evaluateInForce(problem) : undefined;
  const alternatives = options.alternatives
    ? startAlternatives(thread, problem, solution, (beforeAdding ?? untreated).level)
    : undefined;
  const treated = { ...solution.allocation, ...evaluate(asGiven, solution.allocation) };
  const total = inForce
    ? { ...treated, budget: inForce.map((budget, i) => budget + treated.budget[i]) }
    : goal.isMet
      ? null
      : treated;
  const runs =
    options.simulation && startRuns(thread, { network, permuted, untreated, treated: total }, options.simulation);

  // What follows is not needed for the runs, so it is found while the second thread simulates.
  const alone = inForce && (beforeAdding ?? treated);
  const comparisons = await compare(problem, solution, { alternatives, wantsLevels: options.alternatives, onStage });
  onStage("simulation");
  const question = { network, options, problem };
  const recommendation = goal.isMet ? null : recommendationOf(question, treated);
  const planInForce = network.budgetInForce && alone ? planInForceOf(question, network.budgetInForce, alone) : null;
  const untreatedHeadroom = (): number | null =>
    goal.level > 0 ? statedHeadroom(question, treated, true) : headroomAt(r0);
  const outcome = recommendation ?? planInForce;
  return {
    verdict: verdictOf(problem, solution),
    infectionScale,
    growthRate,
    r0,
    ...endemicOf(network, permuted, untreated.level),
    isOpen: problem.isOpen,
    localMean: network.outside
      ? endemicOf(network, permuted, (local ? await local() : untreated).level).endemicMean
      : null,
    targetLevel: problem.levels ? goal.level : null,
    maxBudget: capsOf(network, options),
    candidates: solution.ranking.candidates.map((single) => candidateOf(problem, single)),
    unstableComponents: goal.separateOutbreaks,
    planInForce,
    recommendation,
    headroom: outcome ? outcome.headroom : untreatedHeadroom(),
    shortfall,
    ...comparisons,
    certificate: certificate ? reordered(certificate.y, permuted.position).map((y) => y || Number.NaN) : null,
    budgetCurve:
      objective === "cheapest-node" && goal.level === 0 ? budgetCurve(problem, solution, treated.growthRate) : [],
    feed: null,
    trajectories: runs ? await runs() : null,
  };
}

function verdictOf({ goal, maxCost }: ControlProblem, { ranking, allocation }: Solution): Analysis["verdict"] {
  if (goal.isMet) return "stable";
  if (allocation.shortfall) return "insufficient";
  return ranking.candidates.length > 0 && ranking.candidates[0].cost < maxCost ? "single-node" : "multi-node";
}

interface Wanted {
  readonly alternatives?: Pending<FoundAlternatives>;
  readonly wantsLevels?: boolean;
  readonly onStage: StageListener;
}

/** The other plans that a reader may compare the recommendation with. */
async function compare(
  problem: ControlProblem,
  solution: Solution,
  { alternatives, wantsLevels, onStage }: Wanted,
): Promise<Pick<Analysis, "plan" | "alternatives" | "costByLevel" | "evenCost" | "notices">> {
  const { goal, asGiven, levels } = problem;
  const cheapest = cheapestPlanOf(problem, solution, onStage);
  if (alternatives) onStage("alternatives");
  const found = await alternatives?.();
  const plan = cheapest ? planOf(problem, cheapest) : null;
  const target = { endemicMean: goal.level, minimumCost: goal.spectrum === asGiven ? plan?.minimumCost : undefined };
  return {
    plan,
    costByLevel: wantsLevels && levels ? costByLevel({ ...levels, cap: goal.cap, target }) : null,
    alternatives: found ? alternativesOf(problem, found) : null,
    evenCost: goal.isMet ? null : goal.evenCost(),
    notices: [...caveatsOn(problem, solution, cheapest), ...(found?.notices ?? [])],
  };
}
