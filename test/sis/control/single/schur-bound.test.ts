import { expect, test } from "vitest";
import { failed } from "../../../../shared/numerics/failure.ts";
import { filled, indicesOfLargest } from "../../../../shared/numerics/vector.ts";
import { takeWork } from "../../../../shared/numerics/work.ts";
import { requirementOf } from "../../../../shared/sis/control/requirement.ts";
import { schurTest } from "../../../../shared/sis/control/single/schur-bound.ts";
import { findWorkingNode, witnessWithout } from "../../../../shared/sis/control/single/working-node.ts";
import { unstableComponentOf } from "../../../../shared/sis/control/unstable-component.ts";
import { permuteByComponent } from "../../../../shared/sis/model/components.ts";
import { Spectrum } from "../../../../shared/sis/model/spectrum.ts";
import { range, shapedNetwork } from "../../shapes.ts";

function componentOf(shape: string, size: number, r0: number) {
  const spectrum = new Spectrum(permuteByComponent(shapedNetwork(shape, size)));
  spectrum.scaleInfection(r0 / spectrum.r0());
  return unstableComponentOf(requirementOf(spectrum, 0, filled(size, Infinity)), 0);
}

test.each([
  { shape: "directed, well mixed", r0: 1.004, some: true },
  { shape: "directed, well mixed", r0: 1.01, some: true },
  { shape: "directed, well mixed", r0: 1.03, some: true },
  { shape: "directed hubs", r0: 1.05, some: true },
  { shape: "directed lattice", r0: 1.008, some: true },
  { shape: "well mixed", r0: 1.003, some: true },
  { shape: "uneven one-way ring", r0: 1.01, some: false },
  { shape: "uneven one-way ring", r0: 2, some: false },
])("no node that works is ruled out on $shape at R0 = $r0", ({ shape, r0, some }) => {
  const component = componentOf(shape, 200, r0);
  const { right, left } = component.eigenvectors();
  const cut = indicesOfLargest(
    right.map((entry, i) => entry * left[i]),
    10,
  );
  const mayWork = schurTest(component, cut) ?? expect.fail("the cut is too small");
  const ruledOut = range(right.length).filter((node) => !mayWork(node));
  expect(ruledOut.length > 0).toBe(some);
  expect(ruledOut.filter((node) => !failed(witnessWithout(component, [node])))).toEqual([]);
});

test("a cut that leaves the rest unstable proves nothing", () => {
  expect(schurTest(componentOf("directed, well mixed", 200, 1.5), [0, 1])).toBeUndefined();
});

test("20,000 well-mixed nodes just above the threshold are all ruled out for under 2,000 products", () => {
  const component = componentOf("directed, well mixed", 20_000, 1.001);
  takeWork();
  expect(failed(findWorkingNode(component))).toBe(true);
  expect(takeWork().products).toBeLessThan(2000);
});
