import type { Spectrum } from "../model/spectrum.ts";

/** What a plan must do to be enough, and the most that each node may get. Nodes have their permuted numbers. */
export interface Requirement {
  /** Of the rates that the plan must withstand, which include any headroom. */
  readonly spectrum: Spectrum;
  readonly decayRate: number;
  /** Infinity where there is no cap, and zero at a node that cannot be treated. */
  readonly cap: Float64Array;
  /** The components that need treatment, and those of them that are at the threshold to within rounding. */
  readonly unstable: readonly number[];
  readonly atThreshold: ReadonlySet<number>;
}

export function requirementOf(spectrum: Spectrum, decayRate: number, cap: Float64Array): Requirement {
  const unstable: number[] = [];
  const atThreshold = new Set<number>();
  for (let component = 0; component < spectrum.componentCount; component++) {
    const stability = spectrum.stability(component, decayRate);
    if (stability !== "stable") unstable.push(component);
    if (stability === "threshold") atThreshold.add(component);
  }
  return { spectrum, decayRate, cap, unstable, atThreshold };
}
