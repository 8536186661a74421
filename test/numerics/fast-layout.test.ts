import { expect, test } from "vitest";
import { withFastLayout } from "../../shared/numerics/fast-layout.ts";
import { diagonalBlock, multiply, scaleMatrix } from "../../shared/numerics/sparse/matrix.ts";
import { largestDifference } from "../sis/expectations.ts";
import { type Link, mirrored, networkOf, range, seeded } from "../sis/shapes.ts";

test.each([
  { kind: "bands", rows: 103, links: 20_000, symmetric: false },
  { kind: "slices", rows: 3001, links: 9000, symmetric: false },
  { kind: "tiles", rows: 270_001, links: 60_000, symmetric: false },
  { kind: "tiles", rows: 270_001, links: 60_000, symmetric: true },
])(
  "$kind multiply as compressed rows do, whole, scaled and as a block (symmetric: $symmetric)",
  ({ kind, rows, links, symmetric }) => {
    const random = seeded(7);
    const node = () => Math.floor(rows * random());
    // The last link is a component of its own, which the layout leaves out.
    const drawn: Link[] = [
      ...range(links).map((): Link => [node(), node(), random()]),
      [rows - 1, 0, 1],
      [rows, rows + 1, 2],
    ];
    const plain = networkOf(rows + 2, symmetric ? mirrored(drawn) : drawn, 1).links;
    const fast = withFastLayout(plain, rows, symmetric);
    expect(fast.fast?.kind).toBe(kind);
    scaleMatrix(fast, 3);

    const x = Float64Array.from(range(rows + 2), random);
    const want = multiply(plain, x);
    expect(largestDifference(multiply(fast, x, x.slice()), want)).toBeLessThan(1e-10);
    expect(
      largestDifference(multiply(diagonalBlock(fast, 0, rows), x.slice(0, rows)), want.subarray(0, rows)),
    ).toBeLessThan(1e-10);
  },
);
