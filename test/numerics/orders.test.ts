import { expect, test } from "vitest";
import { sortByWholeNumber } from "../../shared/numerics/counting-sort.ts";
import { balancingLogs } from "../../shared/numerics/eigen/balancing.ts";
import { similar } from "../../shared/numerics/sparse/matrix.ts";
import { type Link, networkOf, range, seeded } from "../sis/shapes.ts";

test.each([0, 5, 2047, 2048, 1.5e12])("the radix sort is stable for keys up to %i", (most) => {
  const random = seeded(2);
  const values = [0, most, ...range(100).map(() => Math.round(most * random()))];
  const key = Float64Array.from(range(500), () => values[Math.floor(values.length * random())]);
  expect([...sortByWholeNumber(key, most)]).toEqual(range(500).sort((a, b) => key[a] - key[b]));
});

test("balancing brings the heaviest link down to the geometric mean of the heaviest cycle", () => {
  const ring = [1e300, 1, 1e-20, 1].map((weight, i): Link => [i, (i + 1) % 4, weight]);
  const { links } = networkOf(4, [...ring, [1, 0, 1e-290]], 1);
  expect(Math.log10(Math.max(...similar(links, balancingLogs(links)).value))).toBeCloseTo(70, 9);
});
