import type { AnalysisOptions, SimulationOptions } from "../../shared/sis/analysis.ts";
import { analyzeNetwork } from "../../shared/sis/analyze-network.ts";
import type { Network } from "../../shared/sis/model/network.ts";
import * as dense from "./dense.ts";
import { largestDifference } from "./expectations.ts";
import { optionsOf, range } from "./shapes.ts";

export async function simulated(
  network: Network,
  simulation: Partial<SimulationOptions>,
  options: Partial<AnalysisOptions> = {},
) {
  const analysis = await analyzeNetwork(
    network,
    optionsOf({ ...options, simulation: { samples: 21, initial: 0.1, ...simulation } }),
  );
  if (!analysis.trajectories) throw new Error("no trajectories");
  return { ...analysis, ...analysis.trajectories };
}

/** The largest error at any node and time in either run, against small fixed steps. */
export async function worstError(
  network: Network,
  horizon: number,
  stepsBetween: number,
  options: Partial<AnalysisOptions> = {},
) {
  const nodes = range(network.links.size);
  const result = await simulated(network, { horizon, nodes }, options);
  const b = dense.infectionMatrix(network, result.infectionScale);
  const initial = nodes.map((i) => network.initial?.[i] ?? 0.1);
  const errors = [result.uncontrolled, result.controlled].flatMap((run, isTreated) => {
    const curing = nodes.map((i) => network.curingRate[i] + isTreated * (result.recommendation?.budget[i] ?? 0));
    const states = dense.trajectory(b, curing, initial, result.times, stepsBetween);
    return nodes.map((i) =>
      largestDifference(
        run?.levels[i] ?? [],
        states.map((state) => state[i]),
      ),
    );
  });
  return Math.max(...errors);
}
