import { describe, expect, test } from "vitest";
import { SMALL_SIZE } from "../../../shared/numerics/solver.ts";
import { analyzeNetwork } from "../../../shared/sis/analyze-network.ts";
import * as dense from "../../sis/dense.ts";
import { expectClose, expectValidCertificate, largestDifference } from "../../sis/expectations.ts";
import { optionsOf, shapedNetwork, shapes } from "../../sis/shapes.ts";

// Large enough for the Krylov methods, and small enough for a dense solve per node.
const SIZE = SMALL_SIZE + 14;
const TOP = 6;

describe.each(Object.keys(shapes))("%s", (shape) => {
  test.each([1.004, 1.06, 1.7])("agrees with dense algebra at R0 = %f", async (r0) => {
    const network = shapedNetwork(shape, SIZE, Math.round(1000 * r0));
    const analysis = await analyzeNetwork(network, optionsOf({ r0, top: TOP }));
    const b = dense.infectionMatrix(network, analysis.infectionScale);
    const { curingRate, cost } = network;

    expectClose(dense.rightmostEigenvalue(b.clone().divColumnVector([...curingRate])), r0, 1e-8, "R0");
    expectClose(analysis.growthRate, dense.growthRate(b, curingRate), 1e-6, "the growth rate");
    expect(largestDifference(analysis.endemicLevel, dense.endemicLevels(b, curingRate))).toBeLessThan(1e-7);

    const working = dense.workingNodes(b, curingRate).sort((p, q) => p.minimumBudget - q.minimumBudget);
    expect(analysis.candidates.length).toBe(Math.min(TOP, working.length));
    for (const [rank, { node, minimumBudget }] of analysis.candidates.entries()) {
      expectClose(minimumBudget, working[rank].minimumBudget, 1e-6, `the budget at rank ${rank}`);
      expectClose(
        working.find((other) => other.node === node)?.minimumBudget,
        minimumBudget,
        1e-6,
        `the budget of ${node}`,
      );
    }

    expect(analysis.notices).toEqual([]);
    expectClose(analysis.plan?.minimumCost, dense.leastPlanCost(b, curingRate, cost), 1e-5, "the plan's cost");
    const minimum = Array.from(analysis.plan?.minimumBudget ?? []);
    const around = (factor: number) =>
      dense.isStable(
        b,
        curingRate,
        minimum.map((budget) => factor * budget),
      );
    expect([around(1 - 1e-6), around(1 + 1e-6)]).toEqual([false, true]);

    expectValidCertificate(network, analysis);
    const { budget = [], growthRate = 0 } = analysis.recommendation ?? {};
    const decaysAt = (factor: number) =>
      dense.isStable(
        b,
        curingRate.map((rate) => rate + factor * growthRate),
        budget,
      );
    expect([decaysAt(0.999), decaysAt(1.001)]).toEqual([true, false]);
  });
});
