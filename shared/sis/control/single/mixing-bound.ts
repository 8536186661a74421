import { leadingEigenpair } from "../../../numerics/eigen/eigenpair.ts";
import { failed } from "../../../numerics/failure.ts";
import { solveByKrylov } from "../../../numerics/iterative/krylov.ts";
import { Solver } from "../../../numerics/solver.ts";
import { type SparseMatrix, similar, transpose } from "../../../numerics/sparse/matrix.ts";
import { multiply } from "../../../numerics/sparse/product.ts";
import { addScaled, dot, filled, newVector, scale, tabulate } from "../../../numerics/vector.ts";
import type { UnstableComponent } from "../unstable-component.ts";

/** Gaps to try, as shares of the typical removal rate. */
const GAPS = [0.12, 0.02];

/**
 * On a directed network that mixes quickly, a test that rules out most nodes at once; undefined on any other.
 *
 * Scale M by √(w / v), so that φ = √(v∘w) is its eigenvector on both sides, with p_i = φ_i². If the symmetric part of M is
 * at least γ > 0 on the vectors across φ, then (M⁻¹)_ii ≥ γ (1 − p_i)² / |row i of M|² − p_i / s, and a node that works
 * has (M⁻¹)_ii < 0.
 */
export function mixingTest(component: UnstableComponent): ((node: number) => boolean) | undefined {
  const { solver, removal } = component;
  const size = removal.length;
  const { right, left } = component.eigenvectors();
  const problem = { diagonal: removal.map((rate) => -rate), mass: filled(size, 1), tolerance: 1e-9 };
  const { value: growth, right: w } = leadingEigenpair(new Solver(solver.transposed, false), problem, {
    value: 0,
    right: left,
  });
  const links = similar(
    solver.matrix,
    tabulate(size, (i) => 0.5 * Math.log((right[i] + 1e-100) / (w[i] + 1e-100))),
  );
  const sides = [links, transpose(links)];
  const phi = tabulate(size, (i) => Math.sqrt(right[i] * w[i]));
  scale(phi, 1 / Math.sqrt(dot(phi, phi)));

  for (const side of sides) {
    const residual = multiply(side, phi).map((value, i) => value - (removal[i] + growth) * phi[i]);
    if (!(Math.sqrt(dot(residual, residual)) <= 1e-5 * growth)) return undefined;
  }
  const typicalRate = dot(
    phi,
    phi.map((value, i) => value * removal[i]),
  );
  const gap = GAPS.map((share) => share * typicalRate).find((gap) => gap > growth && hasGap(sides, removal, phi, gap));
  if (gap === undefined) return undefined;

  return (i) => {
    let rowSquared = removal[i] * removal[i];
    for (let at = links.rowStart[i]; at < links.rowStart[i + 1]; at++) rowSquared += links.value[at] * links.value[at];
    const share = phi[i] * phi[i];
    // The factor 0.9 covers what the eigenvectors lack.
    return share / growth > (0.9 * gap * (1 - share) * (1 - share)) / rowSquared;
  };
}

/** Conjugate gradients on an irregular right-hand side converge with positive curvature only on a definite matrix. */
function hasGap(sides: readonly SparseMatrix[], removal: Float64Array, phi: Float64Array, gap: number): boolean {
  if (removal.some((rate) => rate <= gap)) return false;
  const image = newVector(phi.length);
  const apply = (x: Float64Array, out: Float64Array): number => {
    for (let i = 0; i < x.length; i++) out[i] = (removal[i] - gap) * x[i];
    for (const side of sides) addScaled(out, -0.5, multiply(side, x, image));
    // Lifts φ, whose eigenvalue is −s − γ, out of the way.
    addScaled(out, 8 * gap * dot(phi, x), phi);
    return dot(x, out);
  };
  const system = { symmetric: true, weight: removal.map((rate) => 1 / rate), apply };
  const rhs = removal.map((rate, i) => rate * Math.sin(1 + i * i));
  const limits = { tolerance: 1e-9, keepGoing: (products: number): boolean => products < 300 };
  return !failed(solveByKrylov(system, rhs, limits));
}
