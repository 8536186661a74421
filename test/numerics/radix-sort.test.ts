import { expect, test } from "vitest";
import { sortByWholeNumber } from "../../shared/numerics/counting-sort.ts";
import { range, seeded } from "../sis/shapes.ts";

test.each([0, 5, 2047, 2048, 1.5e12])("the radix sort is stable for keys up to %i", (most) => {
  const random = seeded(2);
  const values = [0, most, ...range(100).map(() => Math.round(most * random()))];
  const key = Float64Array.from(range(500), () => values[Math.floor(values.length * random())]);
  expect([...sortByWholeNumber(key, most)]).toEqual(range(500).sort((a, b) => key[a] - key[b]));
});
