import { describe, expect, test } from "vitest";
import { range, shapedNetwork, shapes } from "../../sis/shapes.ts";
import { worstError } from "../../sis/simulated.ts";

// Large enough for the usual tolerance, which networks of a few dozen nodes do not get.
const SIZE = 240;

describe.each(Object.keys(shapes))("%s", (shape) => {
  test.each([
    { start: "a level of 0.1", r0: 1.01, level: () => 0.1 },
    { start: "full infection", r0: 1.01, level: () => 1 },
    { start: "one seed", r0: 1.015, level: (node: number) => (node === 7 ? 0.5 : 0) },
  ])("is good to 1e-5 at every node from $start", async ({ r0, level }) => {
    const network = { ...shapedNetwork(shape, SIZE), initial: Float64Array.from(range(SIZE), level) };
    expect(await worstError(network, 300, 200, { r0, top: 1, alternatives: false })).toBeLessThan(1e-5);
  });
});

test("a wave that circles a one-way ring for thousands of steps is good to 1e-5", async () => {
  expect(await worstError(shapedNetwork("even one-way ring", 210), 4000, 500, { r0: 1.01 })).toBeLessThan(1e-5);
});
