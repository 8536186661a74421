import { addScaled } from "../../numerics/vector.ts";
import type { Run, SimulationOptions, Trajectories } from "../analysis.ts";
import { dynamicsOf, type PermutedNetwork, reordered } from "../model/components.ts";
import type { Network } from "../model/network.ts";
import { initialState, recordedNodes, type Scenario, type Scenarios, sampleTimes } from "./recording.ts";
import type { Pending, SecondThread } from "./worker/second-thread.ts";

interface RunContext extends Scenarios {
  readonly network: Network;
  readonly permuted: PermutedNetwork;
  /** A bound on how much the network magnifies a small steady error, at the equilibrium of either run. */
  readonly amplification: number;
}

/** Offers the untreated and the treated simulation to the second thread. */
export function startRuns(
  thread: SecondThread,
  context: RunContext,
  options: SimulationOptions,
): Pending<Trajectories> {
  const { network, permuted, untreated, treated, amplification } = context;
  const permute = (values: Float64Array): Float64Array => reordered(values, permuted.inputNode);
  const initial = initialState(network, options);
  const nodes = recordedNodes(options, context);
  const times = sampleTimes(network, options, context, initial);
  const spec = {
    times,
    amplification,
    initial: permute(initial),
    population: network.population && permute(network.population),
    recorded: nodes.map((node) => permuted.position[node]),
  };
  const start = ({ budget, growthRate }: Scenario): Pending<Run> => {
    const curingRate = budget ? permute(budget) : permuted.curingRate;
    if (budget) addScaled(curingRate, 1, permuted.curingRate);
    const dynamics = { ...dynamicsOf(permuted), curingRate };
    return thread.start("simulate", dynamics, { ...spec, growthRate });
  };
  // The treated run is the longer, so the second thread gets it. The other is the likelier to be still unclaimed.
  const controlled = treated && start(treated);
  const uncontrolled = start(untreated);
  return async () => ({
    times,
    nodes,
    uncontrolled: await uncontrolled(),
    controlled: controlled && (await controlled()),
  });
}
