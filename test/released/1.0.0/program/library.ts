// A program written against the library of version 1.0.0. It must compile and run for ever, so never edit it.
import assert from "node:assert/strict";
import {
  type AnalysisEvent,
  type AnalysisOutput,
  analyze,
  ConvergenceError,
  InputError,
  type LinkData,
  type NetworkData,
  type NodeData,
  type NodeResults,
  type Notice,
  type Result,
  type ResultsIndex,
  type Settings,
  type SettingsInput,
  type Status,
  type Trajectories,
  type Verdict,
} from "sis-control";

const near = (actual: number | null | undefined, expected: number): void =>
  assert.ok(Math.abs((actual ?? Number.NaN) - expected) < 1e-6, `${actual} is not ${expected}`);

// Two nodes infect each other at rate 2 and recover at rate 1, so one of them needs (1 + u) · 1 = 2².
const links: LinkData[] = [
  { source: "a", target: 7, weight: 2 },
  { source: 7, target: "a", weight: 2 },
];
const places: NodeData[] = [
  { id: "a", curingRate: 1, label: "Port", cost: 1, population: 10, initial: 0.2, lat: 1, lon: 2 },
  { id: 7, curingRate: 1, label: "Town", cost: 2, population: 30, initial: 0.2, lat: 3, lon: 4 },
];
const network: NetworkData = { links, nodes: places };
const settings: SettingsInput = {
  infectionScale: 1,
  weights: "rates",
  direction: "directed",
  transpose: false,
  selfLoops: "keep",
  decayRate: 0,
  margin: 0.5,
  top: 2,
  simulation: { horizon: 10, samples: 3, initial: 0.1, nodes: ["a"] },
};
const output: AnalysisOutput = await analyze(network, settings);
const result: Result = output.result;
const verdict: Verdict = result.verdict;
assert.equal(verdict, "single-node");
assert.deepEqual(result.network, { ...result.network, nodes: 2, links: 1, directed: false, infectionScale: 1 });
near(result.baseline.r0, 2);
near(result.baseline.growthRate, 1);
near(result.baseline.endemicMean, 0.5);
const [best, second] = result.singleInput.candidates;
assert.deepEqual([best.node, best.label, second.node], ["a", "Port", "7"]);
near(best.minimumBudget, 3);
near(second.cost, 6);
near(result.multiInput?.minimumCost, 4 * Math.SQRT2 - 3);
near(result.recommendation?.treatments[0].budget, 4.5);
near(result.recommendation?.cost, 4.5);
const filledIn: Settings = result.settings;
assert.equal(filledIn.awayShare, 0.5);

const nodes: NodeResults = output.nodes;
assert.deepEqual(nodes.ids, ["a", "7"]);
near(nodes.endemicLevel[1], 0.5);
near(nodes.budget[0], 4.5);
assert.ok(nodes.certificate.every((entry) => entry > 0));
const trajectories: Trajectories | null = output.trajectories;
near(trajectories?.uncontrolled.mean[0], 0.2);

const matrix = [[0, 1], Float64Array.of(1, 0)];
const stable = await analyze({ matrix, ids: ["x", "y"], curingRates: [2, 2] }, { r0: 0.5, simulation: false });
assert.deepEqual([stable.result.verdict, stable.result.recommendation, stable.trajectories], ["stable", null, null]);

// Codes are plain text: a program may compare them with anything, and make notices and errors of its own.
const mine: Notice = { code: "my-own-notice", message: "" };
assert.equal([...result.notices, mine].filter(({ code }) => code === "my-own-notice").length, 1);
await assert.rejects(analyze({ links: [{ source: "a", target: "b", weight: -1 }] }, { curingRate: 1 }), (error) => {
  return error instanceof InputError && error.code !== "my-own-error" && error.code === "negative-value";
});
class MyError extends InputError {
  constructor(code: string) {
    super(code, "Mine.", { cause: 1 });
  }
}
const errors: InputError[] = [new InputError("my-own-error", "Mine."), new MyError("another")];
assert.ok(errors.every((error) => error instanceof InputError && error.name === "InputError"));
assert.equal(new ConvergenceError("Stalled.").code, "not-converged");

/** Only compiled: the fields of the stored documents, with the types that they had. */
export function read(status: Status, index: ResultsIndex, event: AnalysisEvent): unknown[] {
  const budget: number | undefined = status.lastSuccess?.minimumBudget;
  const cost: number | undefined = status.lastSuccess?.recommendedCost;
  const growthRate: number | undefined = result.recommendation?.growthRate;
  const report: string | undefined = index.datasets[0].lastSuccess?.report;
  const isMine = status.status === "failed" && status.error.code === "my-own-error";
  const key: string = event.detail.statusKey;
  return [budget, cost, growthRate, report, isMine, key];
}
