import type { Settings } from "../../schema/settings.ts";
import type { Network } from "../../sis/model/network.ts";
import { counted, quote } from "../wording.ts";
import { commutersToRates } from "./commuters.ts";
import { average, orientedPairs, symmetryOf } from "./direction.ts";
import type { Flows } from "./flows.ts";
import type { NodeValues } from "./join-nodes.ts";
import { incomingMatrix, type Pairs } from "./pairs.ts";

type Rates = Pick<Network, "links" | "selfRate" | "directed">;

/** Applies the settings in this order: mirror, transpose, drop self-loops, commuters to rates, average. */
export function flowsToRates(flows: Flows, { population, transmission }: NodeValues, settings: Settings): Rates {
  const { log, ids } = flows;
  const { direction, transpose, awayShare } = settings;
  const given = orientedPairs(flows, ids.size, settings);
  const pairs: Pairs = transpose ? { ...given, up: given.down, down: given.up } : given;
  if (transpose) log.note("transposed", 'swapped sources and targets, or rows and columns, as "transpose" says.');

  if (settings.weights === "commuters" && population) {
    commutersToRates(pairs, { population, transmission, awayShare }, flows);
    const local = "Infection within a node comes from those at home, not from self-loops.";
    log.note("commuters", `took the weights for commuters, who spend ${awayShare} of their time away. ${local}`);
  } else if (settings.selfLoops === "drop") {
    const dropped = pairs.self.reduce((count, weight) => count + Number(weight > 0), 0);
    if (dropped > 0) log.note("self-loops-dropped", `dropped ${counted(dropped, "self-loop")}.`);
    pairs.self.fill(0);
  }

  const symmetry = symmetryOf(pairs);
  const averaged = symmetry === "but-for-rounding" || (symmetry === "none" && direction === "average");
  if (averaged) {
    average(pairs);
    const reason = symmetry === "none" ? 'as "direction" says' : "as they differ only by rounding";
    log.note("averaged", `averaged the two directions of each link, ${reason}.`);
  }
  const rates = { links: incomingMatrix(pairs), selfRate: pairs.self, directed: symmetry === "none" && !averaged };
  checkFinite(rates, flows);
  if (rates.links.value.length === 0 && ids.size > 1) log.note("no-links", "no link joins two different nodes.");
  return rates;
}

/** Finite weights can still add up to infinity. */
function checkFinite({ links, selfRate }: Rates, { log, ids }: Flows): void {
  const entry = links.value.indexOf(Number.POSITIVE_INFINITY);
  const node =
    entry < 0 ? selfRate.indexOf(Number.POSITIVE_INFINITY) : links.rowStart.findIndex((start) => start > entry) - 1;
  if (node < 0) return;
  const message = `the weights that lead to ${quote(ids.id(node))} add up to infinity. Use smaller units.`;
  throw log.error("not-finite", message);
}
