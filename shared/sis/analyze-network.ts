import { productWork } from "../numerics/sparse/matrix.ts";
import { dot, indicesWhere, largest, smallestPositive } from "../numerics/vector.ts";
import type { Analysis, AnalysisOptions, AnalysisStage, Candidate, Plan, Recommendation } from "./analysis.ts";
import { budgetCurve } from "./control/single/budget-curve.ts";
import { TIE } from "./control/single/single-input.ts";
import { type Certified, type Dose, type Doses, Treatment } from "./control/treatment.ts";
import { dynamicsOf, permuteByComponent, reordered } from "./model/components.ts";
import { persistence } from "./model/equilibrium.ts";
import type { Network } from "./model/network.ts";
import { applyScale } from "./model/scale.ts";
import { Spectrum } from "./model/spectrum.ts";
import { startRuns } from "./simulate/runs.ts";
import { meanOver } from "./simulate/simulation.ts";
import { SecondThread } from "./simulate/worker/second-thread.ts";

/** Below this much work in a product, a thread takes longer to start than it saves. */
const WORK_FOR_A_THREAD = 300_000;

type StageListener = (stage: AnalysisStage) => void;

/** The whole analysis. It leaves `network` as it is, and gives the same result with one core or two. */
export async function analyzeNetwork(
  network: Network,
  options: AnalysisOptions,
  onStage?: StageListener,
): Promise<Analysis> {
  const thread = new SecondThread(productWork(network.links) >= WORK_FOR_A_THREAD);
  try {
    return await analyzeWith(thread, network, options, onStage ?? (() => {}));
  } finally {
    await thread.close();
  }
}

async function analyzeWith(
  thread: SecondThread,
  network: Network,
  options: AnalysisOptions,
  onStage: StageListener,
): Promise<Analysis> {
  onStage("spectrum");
  const permuted = permuteByComponent(network);
  const inInputOrder = (values: Float64Array): Float64Array => reordered(values, permuted.position);
  const spectrum = new Spectrum(permuted);
  const { infectionScale, r0 } = applyScale(spectrum, options);
  const endemic = thread.start("endemicState", dynamicsOf(permuted), persistence(spectrum));
  const growthRate = spectrum.growthRate();

  onStage("single-node");
  const treatment = new Treatment(spectrum, options);
  const singles = treatment.singleInputs();
  const best: Dose | undefined = singles[0];
  const isStable = treatment.outbreaks.length === 0;

  const findPlan = (): Doses => {
    onStage("many-node");
    return treatment.plan(best);
  };
  // Beside a single node the plan is only for comparison, so it waits until the simulations are under way.
  const recommendedPlan = best || isStable ? undefined : findPlan();

  onStage("certificate");
  const certified = treatment.certify(best ?? recommendedPlan);
  const recommendation = isStable ? null : recommend(network, spectrum, certified);

  onStage("equilibrium");
  const { level, amplification } = await endemic();
  const endemicLevel = inInputOrder(level);
  const { y } = certified.certificate;
  const context = {
    network,
    permuted,
    untreated: { growthRate, equilibrium: endemicLevel },
    treated: recommendation,
    amplification: Math.max(amplification, largest(y) / smallestPositive(y)),
  };
  const runs = options.simulation && startRuns(thread, context, options.simulation);
  const plan = best ? findPlan() : recommendedPlan;

  onStage("simulation");
  const known = best &&
    recommendation && [
      { budget: 0, growthRate },
      ...(best.minimumBudget > 0 ? [{ budget: best.minimumBudget, growthRate: -options.decayRate }] : []),
      { budget: certified.budget[best.node], growthRate: recommendation.growthRate },
    ];
  const curve = known ? budgetCurve(spectrum, best.node, known, certified.certificate.y) : [];

  return {
    verdict: isStable ? "stable" : best ? "single-node" : "multi-node",
    infectionScale,
    growthRate,
    r0,
    endemicLevel,
    endemicMean: meanOver(network.population)(endemicLevel),
    candidates: singles.map((dose) => candidateOf(spectrum, dose, options.decayRate)),
    unstableComponents: treatment.outbreaks.length,
    plan: plan ? planOf(network, spectrum, plan) : null,
    recommendation,
    maxBudget: null,
    shortfall: null,
    alternatives: null,
    evenCost: null,
    certificate: inInputOrder(certified.certificate.y),
    budgetCurve: curve,
    trajectories: runs ? await runs() : null,
    notices: treatment.notices,
  };
}

/** The paper's test passes exactly the working nodes whose budget is below Σ_j β_ij − δ_i. */
function candidateOf({ network, innerPressure }: Spectrum, dose: Dose, decayRate: number): Candidate {
  const { node, minimumBudget, cost } = dose;
  const gain = innerPressure[node] + network.selfRate[node] + decayRate;
  const passes = minimumBudget + network.curingRate[node] < gain * (1 - TIE);
  return { node: network.inputNode[node], minimumBudget, cost, laplacianCondition: network.directed ? null : passes };
}

function planOf({ cost }: Network, { network: { position } }: Spectrum, doses: Doses): Plan {
  const minimumBudget = reordered(doses.minimumBudget, position);
  return {
    minimumCost: dot(cost, minimumBudget),
    nodes: dearestFirst(reordered(doses.budget, position), cost),
    minimumBudget,
  };
}

function recommend(network: Network, spectrum: Spectrum, certified: Certified): Recommendation {
  const budget = reordered(certified.budget, spectrum.network.position);
  // The proven bound wins where the rate is too near zero for an eigenvalue to resolve.
  const growthRate = Math.min(
    spectrum.growthRateUnder(certified.budget, certified.certificate.y, 1e-8),
    certified.certificate.growthBound,
  );
  const nodes = dearestFirst(budget, network.cost);
  return {
    goal: nodes.length === 1 ? "cheapest-node" : "cheapest-plan",
    isProvedBest: false,
    nodes,
    budget,
    cost: dot(network.cost, budget),
    growthRate,
    endsInfection: true,
    endemicLevel: new Float64Array(budget.length),
    endemicMean: 0,
    headroom: null,
  };
}

function dearestFirst(budget: Float64Array, cost: Float64Array): Int32Array {
  const nodes = indicesWhere(budget.length, (node) => budget[node] > 0);
  // Rounded, so that treatments equal but for rounding keep their input order.
  const price = new Float64Array(budget.length);
  for (const node of nodes) price[node] = Math.round(Math.log(budget[node] * cost[node]) / TIE);
  return nodes.sort((a, b) => price[b] - price[a] || a - b);
}
