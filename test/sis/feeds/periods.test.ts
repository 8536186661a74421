import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { analyze } from "../../../shared/index.ts";
import { rightmostEigenvalue } from "../dense.ts";
import { denseModel, total } from "../models/dense-model.ts";
import { randomModel, WEIGHTS } from "../models/model-problems.ts";
import { range, seeded } from "../shapes.ts";

/** By scaling and squaring a Taylor series. */
function exponential(matrix: Matrix): Matrix {
  const squarings = Math.max(0, Math.ceil(Math.log2(matrix.norm())) + 4);
  const small = Matrix.div(matrix, 2 ** squarings);
  let [result, term] = [Matrix.eye(matrix.rows), Matrix.eye(matrix.rows)];
  for (let order = 1; order < 14; order++) {
    term = term.mmul(small).div(order);
    result.add(term);
  }
  for (const _ of range(squarings)) result = result.mmul(result);
  return result;
}

function analyzePeriods(weights, nodes, settings, planInForce?) {
  const links = weights.flatMap((matrix, k) =>
    matrix.flatMap((row, i) =>
      row.map((weight, j) => ({ source: nodes[i].id, target: nodes[j].id, weight, week: k + 1 })),
    ),
  );
  const columns = { source: "source", target: "target", weight: "weight" };
  return analyze({ links, nodes, planInForce }, { simulation: false, alternatives: false, columns, ...settings });
}

const mixes = WEIGHTS.flatMap((weights) =>
  [false, true].flatMap((isOpen) =>
    ["mean", "worst"].flatMap((plan) => [0.3, 7, 90].map((countedOver) => ({ weights, isOpen, plan, countedOver }))),
  ),
);

test.each(mixes.map((mix, seed) => ({ ...mix, seed })))(
  "$weights, open: $isOpen, planned for the $plan of periods of $countedOver: every figure agrees with dense algebra",
  async ({ plan, countedOver, seed, ...mix }) => {
    const random = seeded(seed);
    const { data, settings: ofModel } = randomModel(random, mix);
    const { nodes } = data;
    const unit = mix.weights === "transfers" ? countedOver / 365 : 1;
    const weights = range(2 + (seed % 3)).map(() => {
      const varied = data.weight.map((row) =>
        row.map((weight) => (random() < 0.25 ? 0 : 2 * unit * weight * random())),
      );
      if (mix.weights === "time-shares") for (const [i, row] of varied.entries()) row[i] += 1 - total(row);
      return varied;
    });
    const mean = data.weight.map((row, i) =>
      row.map((_, j) => total(weights.map((matrix) => matrix[i][j])) / weights.length),
    );
    const headroom = seed % 4 === 0 ? 0.1 : 0;
    const settings = { ...ofModel, countedOver, headroom, r0: 1.3, periods: { column: "week", plan } };
    const inForce = nodes.map((_, i) => (i === 1 && seed % 2 === 1 ? 0.05 : 0));
    const output = await analyzePeriods(
      weights,
      nodes,
      settings,
      seed % 2 === 1 ? [{ node: "n1", budget: 0.05 }] : undefined,
    );
    const { periods, baseline, network, targetLevel } = output.result;

    const scale = 1.3 / denseModel({ weight: mean, nodes }, settings).r0();
    const modelsAt = (rise) => weights.map((weight) => denseModel({ weight, nodes }, settings, scale * (1 + rise)));
    const [models, worse, u] = [modelsAt(0), modelsAt(headroom), [...output.nodes.totalBudget]];
    expect(network.infectionScale / scale).toBeCloseTo(1, 6);
    const list = models.map((model, k) => ({
      period: String(k + 1),
      r0: expect.closeTo(model.r0(), 5),
      growthRate: expect.closeTo(model.growthRate(), 7),
      treatedGrowthRate: expect.closeTo(model.growthRate(u), 6),
      isEnough: targetLevel ? worse[k].mean(u) <= targetLevel : worse[k].growthRate(u) < 0,
    }));
    expect(periods).toMatchObject({ list, enoughIn: list.filter(({ isEnough }) => isEnough).length });
    for (const [k, { headroom: spare }] of periods.list.entries()) {
      const holdsAt = (rise) =>
        targetLevel ? modelsAt(rise)[k].mean(u) <= targetLevel : modelsAt(rise)[k].growthRate(u) < 0;
      if (spare === null) expect(holdsAt(1e4)).toBe(holdsAt(0));
      else expect([holdsAt(0.99 * spare), holdsAt(1.01 * spare)]).toEqual([true, false]);
    }
    expect(network.open && output.result.endsInfection).toBe(false);
    expect(network.open).toBe(models.some(({ isOpen }) => isOpen));
    if (plan === "worst") {
      const planned = models[periods.plannedFor - 1];
      expect(planned.growthRate(inForce)).toBeCloseTo(Math.max(...models.map((model) => model.growthRate(inForce))), 8);
      expect(baseline.growthRate).toBeCloseTo(planned.growthRate(), 7);
    } else expect([periods.plannedFor, baseline.r0]).toEqual([null, 1.3]);

    const cycle = models.reduce(
      (product, model) => exponential(model.linearPart(u).mul(countedOver)).mmul(product),
      Matrix.eye(models[0].inside.length),
    );
    const size = cycle.max();
    const inOrder = Math.log(size * rightmostEigenvalue(cycle.div(size))) / (countedOver * models.length);
    expect(Math.abs(periods.growthRateInOrder - inOrder)).toBeLessThan(1e-4 * 0.1);
  },
);

const TAKING_TURNS = [
  [
    [0.3, 0.5],
    [0, 0],
  ],
  [
    [0, 0],
    [0.5, 0.3],
  ],
].map((matrix) => matrix.map((row, i) => row.map((rate, j) => (i === j ? rate : rate / 5))));
const PAIR = ["a", "b"].map((id) => ({ id, curingRate: 0.21 }));
const warningsOf = ({ result }) =>
  result.notices
    .filter(({ warning }) => warning)
    .map(({ message }) => message)
    .join("\n");

test("a mean that is stable gets a warning if the infection grows through the periods in turn, or may", async () => {
  const settings = { direction: "directed", periods: { column: "week" } };
  const [slow, quick, unknown] = await Promise.all(
    [{ countedOver: 60 }, { countedOver: 0.5 }, {}].map((more) =>
      analyzePeriods(TAKING_TURNS, PAIR, { ...settings, ...more }),
    ),
  );
  expect([slow, quick, unknown].map(({ result }) => result.verdict)).toEqual(Array(3).fill("stable"));
  expect(warningsOf(slow)).toContain("growthRateInOrder");
  expect(slow.result.summary).toContain("in order, the infection grows");
  expect(warningsOf(quick)).toBe("");
  expect(warningsOf(unknown)).toContain('"countedOver"');
});

test("a huge budget in force does not blur the growth rate in order", async () => {
  const settings = { direction: "directed", countedOver: 7, periods: { column: "week" } };
  const { result } = await analyzePeriods(TAKING_TURNS, PAIR, settings, [{ node: "a", budget: 1e9 }]);
  expect(result.periods.growthRateInOrder).toBeCloseTo(0.3 / 2 - 0.21, 5);
});

test("a plan for the worst period gets a warning if more imports miss the target in another", async () => {
  const weeks = [
    [
      [0.1, 0],
      [0.001, 0],
    ],
    [
      [0.05, 0],
      [0.1, 0],
    ],
  ];
  const nodes = [PAIR[0], { ...PAIR[1], prevalence: 0.5 }];
  const settings = {
    direction: "directed",
    outside: ["b"],
    targetLevel: 0.05,
    periods: { column: "week", plan: "worst" },
  };
  const output = await analyzePeriods(weeks, nodes, settings);
  expect(output.result).toMatchObject({ verdict: "stable", periods: { plannedFor: "1", enoughIn: 1 } });
  expect(warningsOf(output)).toContain("not enough in 1 of the periods");
});

const diagonal = (...rates) => rates.map((rate, i) => rates.map((_, j) => (i === j ? rate : 0)));
const FOR_WORST = { direction: "directed", periods: { column: "week", plan: "worst" } };

test.each([
  ["a target", [diagonal(0.5, 0), diagonal(0, 0.4)], { targetLevel: 0.05 }, []],
  ["headroom", [diagonal(0.15, 0), diagonal(0, 1.1)], { headroom: 0.2 }, [{ node: "b", budget: 1 }]],
])(
  "a plan that is enough in the worst period gets a warning if it misses %s in another",
  async (_, weeks, goal, plan) => {
    const nodes = PAIR.map((node, i) => ({ ...node, population: 100 ** i }));
    const output = await analyzePeriods(weeks, nodes, { ...FOR_WORST, ...goal }, plan);
    expect(output.result).toMatchObject({ planInForce: { isEnough: true }, periods: { plannedFor: "1", enoughIn: 1 } });
    expect(warningsOf(output)).toContain("not enough in 1 of the periods");
  },
);

test("a plan in force that makes another period the worst leaves the default target as it was", async () => {
  const weeks = [diagonal(0.5, 0, 0).with(2, [0.01, 0, 0]), diagonal(0, 0.19, 0).with(2, [0, 0.005, 0])];
  const nodes = [...PAIR, { id: "abroad", curingRate: 1, prevalence: 0.5 }];
  const settings = { ...FOR_WORST, outside: ["abroad"] };
  const { result: before } = await analyzePeriods(weeks, nodes, settings);
  const { result } = await analyzePeriods(weeks, nodes, settings, [{ node: "a", budget: 0.5 }]);
  expect([before.periods.plannedFor, result.periods.plannedFor]).toEqual(["1", "2"]);
  expect(before.targetLevel).toBeCloseTo(before.baseline.endemicMean / 2, 9);
  expect([result.targetLevel, result.planInForce.isEnough]).toEqual([before.targetLevel, true]);
});
