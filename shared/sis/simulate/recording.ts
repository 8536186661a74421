import { indicesOfLargest, largest, smallestPositive, tabulate } from "../../numerics/vector.ts";
import type { SimulationOptions } from "../analysis.ts";
import type { Network } from "../model/network.ts";

/** Up to this size every node is recorded. Beyond it, a choice of treated nodes and worst-hit ones. */
const SMALL_NETWORK = 100;
const TREATED_RECORDED = 10;
const RECORDED = 20;
/** Rows of trajectory per run that the default choice of nodes stays within, however many samples are asked for. */
const MAX_VALUES = 50_000;
/** The runs are followed until a decaying mode has shrunk by e to this power. */
const FOLDS = 6;
/** Near the threshold the infection falls like 1 / t, so a rate below this share of the slowest curing never shows. */
const SLOWEST_SHARE = 1e-3;

/** One run, and what is known of it before it is simulated. Vectors are in input order. */
export interface Scenario {
  /** Added to the curing rates. */
  readonly budget?: Float64Array;
  /** Of the infection near zero, under that budget. */
  readonly growthRate: number;
  /** The largest equilibrium under that budget. Leave it out if it is zero. */
  readonly equilibrium?: Float64Array;
}

export interface Scenarios {
  readonly untreated: Scenario & { readonly equilibrium: Float64Array };
  /** Its `nodes` are the treated ones, most important first. */
  readonly treated: (Scenario & { readonly nodes: Int32Array }) | null;
}

export function initialState(network: Network, options: SimulationOptions): Float64Array {
  const state = new Float64Array(network.links.size).fill(options.initial);
  network.initial?.forEach((level, node) => {
    if (!Number.isNaN(level)) state[node] = level;
  });
  return state;
}

export function recordedNodes(options: SimulationOptions, { untreated, treated }: Scenarios): number[] {
  const endemicLevel = untreated.equilibrium;
  if (options.nodes) return [...new Set(options.nodes)];
  const most = Math.floor(MAX_VALUES / options.samples);
  if (endemicLevel.length <= Math.min(SMALL_NETWORK, Math.max(most, RECORDED))) return Array.from(endemicLevel.keys());
  const first = treated?.nodes.subarray(0, TREATED_RECORDED) ?? [];
  return [...new Set([...first, ...indicesOfLargest(endemicLevel, RECORDED)])].slice(0, Math.min(RECORDED, most));
}

export function sampleTimes(
  network: Network,
  options: SimulationOptions,
  scenarios: Scenarios,
  initial: Float64Array,
): Float64Array {
  const horizon = options.horizon ?? settlingTime(network, scenarios, initial);
  const last = options.samples - 1;
  return tabulate(options.samples, (k) => (k === last ? horizon : (horizon * k) / last));
}

function settlingTime(network: Network, scenarios: Scenarios, initial: Float64Array): number {
  const slowestCuring = smallestPositive(network.curingRate);
  const timeFor = (folds: number, rate: number): number =>
    folds / (Math.max(Math.abs(rate), slowestCuring < Infinity ? SLOWEST_SHARE * slowestCuring : 0) || Infinity);
  const timeToSettle = ({ growthRate, equilibrium }: Scenario): number => {
    const climb = equilibrium ? Math.max(0, Math.log(largest(equilibrium) / smallestPositive(initial)) || 0) : 0;
    return timeFor(FOLDS + climb, growthRate);
  };
  const { untreated, treated } = scenarios;
  const time = Math.max(timeToSettle(untreated), treated ? timeToSettle(treated) : 0);
  return Number(time.toPrecision(2)) || 1;
}
