import { sum } from "../../numerics/vector.ts";
import { InputError } from "../input-error.ts";
import { LIMITS } from "../limits.ts";
import { average, orientedPairs } from "../network/direction.ts";
import type { Flows } from "../network/flows.ts";
import { incomingMatrix, type Pairs } from "../network/pairs.ts";
import { counted, grouped, quote } from "../wording.ts";
import { type ModelInput, transmissionOf } from "./node-data.ts";
import { type OrientedRates, oriented, ratesOfPairs } from "./symmetry.ts";
import { WAYS_OF_MIXING } from "./ways-of-mixing.ts";

export interface ModelRates extends OrientedRates {
  /** Each node's β before the scale, unless the weights are rates already. It is NaN at an outside node without one. */
  readonly transmission?: Float64Array;
}

/** Applies the settings in this order: mirror, transpose, drop self-loops, mix, average. A period needs only its warnings. */
export function flowsToRates(input: ModelInput, isPeriod?: boolean): ModelRates {
  const { flows, settings } = input;
  const { log, ids } = flows;
  const given = orientedPairs(flows, ids.size, settings);
  const pairs = settings.transpose ? reversed(given) : given;
  if (settings.transpose)
    log.note("transposed", 'swapped sources and targets, or rows and columns, as "transpose" says.');
  if (settings.selfLoops === "drop") {
    const dropped = settings.weights === "rates" ? pairs.self.filter((weight) => weight > 0).length : 0;
    if (dropped > 0) log.note("self-loops-dropped", `dropped ${counted(dropped, "self-loop")}.`);
    pairs.self.fill(0);
  } else if (!isPeriod && settings.weights === "rates" && settings.r0 !== undefined) noteHeavySelfLoops(pairs, input);
  const rates = mixed(pairs, input);
  checkFinite(rates, flows);
  if (rates.links.value.length === 0 && ids.size > 1) log.note("no-links", "no link joins two different nodes.");
  return rates;
}

/** A table of flows often counts those who stay, and `r0` then scales the travel down to almost nothing. */
function noteHeavySelfLoops({ self, up, down }: Pairs, { flows }: ModelInput): void {
  const [within, between] = [sum(self), sum(up) + sum(down)];
  if (between === 0 || within <= between) return;
  const share = `${Math.floor((100 * within) / (within + between))}%`;
  flows.log.note(
    "heavy-self-loops",
    `self-loops have ${share} of the weight, and count as spread within a node. To leave them out, set "selfLoops" to "drop".`,
  );
}

function mixed(pairs: Pairs, input: ModelInput): ModelRates {
  const { weights, direction, calibrate } = input.settings;
  const { population } = input.values;
  const { log } = input.flows;
  const isAveraged = direction === "average";
  if (weights === "rates" || !population) {
    if (!calibrate) return ratesOfPairs(pairs, isAveraged, log);
    const remedy = 'Set "weights" to what they count: "commuters", "visits", "time-shares" or "transfers".';
    throw new InputError(
      "invalid-setting",
      `"calibrate" fits transmission rates, but the weights are taken for rates already. ${remedy}`,
    );
  }
  // Commuters are averaged as rates. The others are averaged as counts, so that the model stays what it says it is.
  const averagesRates = isAveraged && weights === "commuters" && !calibrate;
  if (isAveraged && !averagesRates) {
    average(pairs);
    log.note("averaged", 'averaged the two directions of each weight, as "direction" says.');
  }
  const counts = { movements: incomingMatrix(reversed(pairs)), selfLoops: pairs.self, population };
  const mixing = WAYS_OF_MIXING[weights](counts, input);
  const transmission = transmissionOf(input, mixing);
  const rates = mixing.ratesFor(transmission, LIMITS.links);
  if (rates) return { ...oriented(rates, averagesRates, log), transmission };
  const problem = `all whose residents meet somewhere are linked, which makes more than the limit of ${grouped(LIMITS.links)} links.`;
  throw log.error(
    "too-large",
    `${problem} Merge places, as "ids.prefix" does, or leave out the smallest weights with "where".`,
  );
}

function reversed(pairs: Pairs): Pairs {
  return { ...pairs, up: pairs.down, down: pairs.up };
}

/** Finite weights can still add up to infinity. */
function checkFinite({ links, selfRate }: OrientedRates, { log, ids }: Flows): void {
  const entry = links.value.indexOf(Number.POSITIVE_INFINITY);
  const node =
    entry < 0 ? selfRate.indexOf(Number.POSITIVE_INFINITY) : links.rowStart.findIndex((start) => start > entry) - 1;
  if (node < 0) return;
  const message = `the weights that lead to ${quote(ids.id(node))} add up to infinity. Use smaller units.`;
  throw log.error("not-finite", message);
}
