import { addScaled, largest, smallestPositive } from "../../numerics/vector.ts";
import type { SimulationOptions, Trajectories } from "../analysis.ts";
import type { Certified } from "../control/treatment.ts";
import { dynamicsOf, type PermutedNetwork, reordered } from "../model/components.ts";
import type { Network } from "../model/network.ts";
import { type Findings, initialState, recordedNodes, sampleTimes } from "./recording.ts";
import type { Pending, SecondThread } from "./worker/second-thread.ts";

interface RunContext {
  readonly network: Network;
  readonly permuted: PermutedNetwork;
  readonly findings: Findings;
  readonly certified: Certified;
  /** At the endemic state. */
  readonly amplification: number;
}

/** Offers the untreated and the treated simulation to the second thread. */
export function startRuns(
  thread: SecondThread,
  context: RunContext,
  options: SimulationOptions,
): Pending<Trajectories> {
  const { network, permuted, findings, certified } = context;
  const { growthRate, recommendation } = findings;
  const { y } = certified.certificate;
  const initial = initialState(network, options);
  const nodes = recordedNodes(options, findings);
  const times = sampleTimes(network, options, findings, initial);
  const spec = {
    times,
    amplification: Math.max(context.amplification, largest(y) / smallestPositive(y)),
    initial: reordered(initial, permuted.inputNode),
    population: network.population && reordered(network.population, permuted.inputNode),
    recorded: nodes.map((node) => permuted.position[node]),
  };
  const untreated = dynamicsOf(permuted);
  const treated = { ...untreated, curingRate: untreated.curingRate.slice() };
  addScaled(treated.curingRate, 1, certified.budget);
  const uncontrolled = thread.start("simulate", untreated, { ...spec, growthRate });
  const controlled =
    recommendation && thread.start("simulate", treated, { ...spec, growthRate: recommendation.growthRate });
  // The last one offered is the likelier to be still unclaimed.
  return async () => ({
    times,
    nodes,
    controlled: controlled && (await controlled()),
    uncontrolled: await uncontrolled(),
  });
}
