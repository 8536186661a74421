import { expect } from "vitest";
import type { Analysis } from "../../shared/sis/analysis.ts";
import type { Network } from "../../shared/sis/model/network.ts";

export function expectClose(got: number | undefined, want: number, relative: number, what = "value"): void {
  expect(Math.abs((got ?? Number.NaN) - want), `${what} is ${got}, not ${want}`).toBeLessThanOrEqual(
    relative * Math.abs(want),
  );
}

export function largestDifference(got: ArrayLike<number>, want: ArrayLike<number>): number {
  expect(got.length).toBe(want.length);
  return Array.from(got).reduce((worst, value, i) => Math.max(worst, Math.abs(value - want[i])), 0);
}

/** As a user would check it from the outputs. */
export function expectValidCertificate(network: Network, analysis: Analysis, decayRate = 0): void {
  const { links, selfRate, curingRate } = network;
  const y = analysis.certificate;
  const failing = Array.from(y.keys()).filter((i) => {
    let gain = selfRate[i] * y[i];
    for (let at = links.rowStart[i]; at < links.rowStart[i + 1]; at++) gain += links.value[at] * y[links.column[at]];
    const removal = curingRate[i] + (analysis.recommendation?.budget[i] ?? 0) - decayRate;
    return !(y[i] > 0 && removal * y[i] > analysis.infectionScale * gain);
  });
  expect(failing).toEqual([]);
}
