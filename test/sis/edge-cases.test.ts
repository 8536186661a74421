import { describe, expect, test } from "vitest";
import { ImpossibleSettingError } from "../../shared/sis/analysis.ts";
import { analyzeNetwork } from "../../shared/sis/analyze-network.ts";
import { provenGrowthRate } from "../../shared/sis/control/certificate.ts";
import { expectClose, expectValidCertificate } from "./expectations.ts";
import { nineCities } from "./paper.ts";
import { type Link, mirrored, networkOf, networkOfMatrix, optionsOf, range, shapedNetwork, shapes } from "./shapes.ts";

const codes = ({ notices }: { notices: readonly { code: string }[] }) => notices.map(({ code }) => code);

test("one node follows the scalar model", async () => {
  const analysis = await analyzeNetwork(networkOfMatrix([[2]], 0.5), optionsOf());
  expect(analysis).toMatchObject({
    growthRate: 1.5,
    r0: 4,
    candidates: [{ node: 0, minimumBudget: 1.5, laplacianCondition: false }],
  });
  expectClose(analysis.endemicMean, 0.75, 1e-9);
});

test("a remainder exactly at the threshold has no finite budget, and one just inside it has a huge one", async () => {
  expect((await analyzeNetwork(networkOfMatrix(nineCities, 3), optionsOf())).verdict).toBe("multi-node");
  const { candidates } = await analyzeNetwork(networkOfMatrix(nineCities, 3.000002), optionsOf());
  expect(candidates).toHaveLength(1);
  expectClose(candidates[0].minimumBudget, 125005.1125, 1e-6);
});

describe("at the threshold", () => {
  test.each(Object.keys(shapes))("%s has a minimum of zero and a positive recommendation", async (shape) => {
    const network = shapedNetwork(shape, 90);
    const analysis = await analyzeNetwork(network, optionsOf({ r0: 1 }));
    expect(analysis).toMatchObject({ verdict: "single-node", endemicMean: 0, plan: { minimumCost: 0 } });
    expect(analysis.candidates[0].minimumBudget).toBe(0);
    expect(analysis.recommendation?.growthRate).toBeLessThan(0);
    expect(codes(analysis)).toEqual(["at-threshold"]);
    expectValidCertificate(network, analysis);
  });

  test("a second island at the threshold is treated as well", async () => {
    const network = networkOf(
      4,
      mirrored([
        [0, 1, 2],
        [2, 3, 1],
      ]),
      1,
    );
    const analysis = await analyzeNetwork(network, optionsOf());
    expect(analysis.verdict).toBe("multi-node");
    expect(Array.from(analysis.plan?.minimumBudget ?? [])).toEqual([1, 1, 0, 0]);
    expect(Array.from(analysis.recommendation?.budget ?? [])).toEqual([1.1, 1.1, 0.1, 0]);
  });

  test("a hot spot at the threshold, barely linked to an unstable one, is not left there", async () => {
    const network = networkOf(
      4,
      mirrored([
        [0, 1, 2],
        [1, 2, 1e-12],
        [2, 3, 1],
      ]),
      1,
    );
    const analysis = await analyzeNetwork(network, optionsOf());
    expectClose(analysis.plan?.minimumCost, 2, 1e-9);
    expectValidCertificate(network, analysis);
  });
});

test("a margin too thin to prove is raised, with a notice", async () => {
  const network = networkOfMatrix(nineCities, 3.5);
  const analysis = await analyzeNetwork(network, optionsOf({ margin: 1e-16 }));
  expect(codes(analysis)).toEqual(["margin-raised"]);
  expectValidCertificate(network, analysis);
});

test("a node that never recovers makes R0 infinite, and is the only one that works", async () => {
  const network = networkOf(
    3,
    mirrored([
      [0, 1, 1],
      [1, 2, 1],
    ]),
    [3, 3, 0],
  );
  const analysis = await analyzeNetwork(network, optionsOf());
  expect(analysis).toMatchObject({ r0: Infinity, candidates: [{ node: 2, minimumBudget: expect.closeTo(0.375, 12) }] });
  expect(analysis.endemicLevel[2]).toBe(1);
  await expect(analyzeNetwork(network, optionsOf({ r0: 2 }))).rejects.toThrow(ImpossibleSettingError);
});

test("a source that never recovers infects all downstream, and any budget there ends it", async () => {
  const analysis = await analyzeNetwork(networkOf(2, [[0, 1, 1]], [0, 3]), optionsOf());
  expect(Array.from(analysis.endemicLevel)).toEqual([1, 0.25]);
  expect(analysis.candidates).toMatchObject([{ node: 0, minimumBudget: 0 }]);
  expect(analysis.recommendation?.growthRate).toBeLessThan(0);
});

test("a network that decays too slowly needs treatment, though nothing is endemic", async () => {
  const analysis = await analyzeNetwork(networkOfMatrix(nineCities, 4), optionsOf({ decayRate: 0.3 }));
  expect(analysis).toMatchObject({ verdict: "single-node", endemicMean: 0 });
  expect(analysis.recommendation?.growthRate).toBeLessThan(-0.3);
});

describe("a one-way chain that doubles the infection at each step", () => {
  const chain = (size: number) => range(size - 1).map((i): Link => [i, i + 1, 2]);

  test("is stable, with R0 = 0 and a certificate for the whole network", async () => {
    const network = networkOf(500, chain(500), 1);
    const analysis = await analyzeNetwork(network, optionsOf());
    expect(analysis).toMatchObject({ verdict: "stable", r0: 0, growthRate: -1, notices: [] });
    expectValidCertificate(network, analysis);
    await expect(analyzeNetwork(network, optionsOf({ r0: 2 }))).rejects.toThrow(/no cycle/);
  });

  test("is certified by component once that certificate would overflow", async () => {
    const analysis = await analyzeNetwork(networkOf(2000, chain(2000), 1), optionsOf());
    expect([analysis.verdict, ...codes(analysis)]).toEqual(["stable", "certificate-per-component"]);
  });

  test("carries a leak of 1e-30 up to its true levels", async () => {
    const { endemicLevel } = await analyzeNetwork(
      networkOf(150, [[0, 0, 2], [0, 1, 1e-30], ...chain(150).slice(1)], 1),
      optionsOf(),
    );
    let level = 0.5e-30;
    for (let node = 2; node < 150; node++) {
      level = (2 * level) / (2 * level + 1);
      expect(endemicLevel[node]).toBeCloseTo(level, 8);
    }
  });
});

test("the certificate's check refuses too small a budget and a vector that is not positive", () => {
  const network = networkOf(2, mirrored([[0, 1, 2]]), 1);
  const check = (budget: number, y: number[]) =>
    provenGrowthRate(network, { budget: Float64Array.of(budget, 0), decayRate: 0 }, Float64Array.from(y));
  expect(check(4, [1, 2.25])).toBeCloseTo(-1 / 9);
  expect([check(3, [1, 2]), check(0, [-1, -1]), check(4, [1, Number.NaN]), check(4, [1, Infinity])]).toEqual(
    range(4).map(() => undefined),
  );
});

test.each([
  { curing: 1e-300, infectionScale: 1 },
  { curing: 1e200, infectionScale: 1 },
  { curing: 1, infectionScale: 1e308 },
])("rates too extreme to compute with are refused (%o)", async ({ curing, infectionScale }) => {
  await expect(analyzeNetwork(networkOfMatrix(nineCities, curing), optionsOf({ infectionScale }))).rejects.toThrow(
    /outside the range/,
  );
});

test("the analysis leaves its input as it was", async () => {
  const network = shapedNetwork("directed hubs", 100);
  await analyzeNetwork(network, optionsOf({ r0: 1.3 }));
  expect(network).toEqual(shapedNetwork("directed hubs", 100));
});
