import { quote } from "../wording.ts";
import type { Flows } from "./flows.ts";
import type { Pairs } from "./pairs.ts";

export interface Residents {
  readonly population: Float64Array;
  readonly transmission?: Float64Array;
  readonly awayShare: number;
}

/** Shares of a population that sum to one may pass it by this much. */
const ROUNDING = 1e-9;

/**
 * Turns counts M of commuters into rates, in place: B_ij = p M_ij / N_i · β_j and B_ii = (1 − p Σ_{j≠i} M_ij / N_i) · β_i.
 * Those who travel from i to j catch the infection there, so each rate leads against its flow.
 */
export function commutersToRates(pairs: Pairs, { population, transmission, awayShare }: Residents, flows: Flows): void {
  const { size, start, higher, up, down, self } = pairs;
  const leaving = new Float64Array(size);
  const rate = (count: number, home: number, away: number): number =>
    count > 0 ? awayShare * (count / population[home]) * (transmission?.[away] ?? 1) : 0;
  for (let lower = 0; lower < size; lower++) {
    for (let pair = start[lower]; pair < start[lower + 1]; pair++) {
      const goingUp = Math.max(0, up[pair]);
      const goingDown = Math.max(0, down[pair]);
      leaving[lower] += goingUp;
      leaving[higher[pair]] += goingDown;
      down[pair] = rate(goingUp, lower, higher[pair]);
      up[pair] = rate(goingDown, higher[pair], lower);
    }
  }
  for (let node = 0; node < size; node++) {
    if (leaving[node] > population[node] * (1 + ROUNDING)) {
      const problem = `${leaving[node]} commuters leave ${quote(flows.ids.id(node))}, whose population is only ${population[node]}.`;
      const remedy = 'Give both in people, for one day; if the source is the place of work, set "transpose".';
      throw flows.log.error("too-many-commuters", `${problem} ${remedy}`);
    }
    const shareAway = leaving[node] > 0 ? Math.min(1, leaving[node] / population[node]) : 0;
    self[node] = (1 - awayShare * shareAway) * (transmission?.[node] ?? 1);
  }
}
