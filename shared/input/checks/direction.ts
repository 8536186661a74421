import type { Settings } from "../../schema/settings.ts";
import type { Cells } from "../detect/heading-row.ts";
import { hasWord, wordSet } from "../detect/heading-words.ts";
import { endOf, endPairs, WEIGHT_WORDS } from "../detect/link-headings.ts";
import type { Flows } from "../network/flows.ts";
import { ENDS } from "../select/link-columns.ts";
import { NAME_THE_ENDS } from "../select/link-ends.ts";
import { quote } from "../wording.ts";
import type { Reading } from "./reading.ts";

/** As the weight's heading, these say that something moves, and so one way. */
const MOVEMENT_WORDS = wordSet(
  "flow flows trips commuters passengers travellers travelers visitors migrants movements moves animals transfers shipments viajes",
);

/** These name the start and the end of a movement, but are too rare to choose columns by. */
const STARTS = "seller vendor supplier donor pickup pu boarding leaving upstream";
const FINISHES = "buyer dropoff do alighting arriving downstream";

/**
 * What the headings say of the order of the ends: that something moves from one to the other, as with origin and
 * destination; only which comes first, as with source and target; or that they are "peers", as with i and j.
 */
export function orderOfEnds([first = "", second = ""]: Cells, weight: string = ""): Flows["order"] {
  const pair = endPairs([first, second])[0];
  const says = (words: string): boolean => hasWord(`${first} ${second}`, wordSet(words));
  if (!pair && !endOf(first) && !endOf(second)) return says(`${STARTS} ${FINISHES}`) ? "movement" : undefined;
  if (says("ego") || (pair && ["weak", "numbered"].includes(pair.strength) && !says("start o h res dep")))
    return "peers";
  // "from, to, weight" and "from, to, n" can head any graph, but "from, to, pigs" counts something that moves.
  const countsThings = /\p{L}{3}/u.test(weight) && !hasWord(weight, WEIGHT_WORDS);
  const isFromTo = pair?.strength === "plain" && says("from von fran fra desde");
  const isBare = says("source src quelle target tgt trg") || (isFromTo && !countsThings);
  return isBare && !hasWord(weight, MOVEMENT_WORDS) ? "named" : "movement";
}

/** Ends that were found by their order, under headings that suggest the other. */
export function checkOrder({ flows: { log }, table: { headings = [] }, columns, settings }: Reading): void {
  const [source = "", target = ""] = ENDS.map((end) => headings[columns[end][0]]);
  if (settings.transpose || log.choices.get("source")?.ground !== "only reading") return;
  if (!hasWord(source, wordSet(FINISHES)) && !hasWord(target, wordSet(STARTS))) return;
  const problem = `took ${quote(source)} for the source and ${quote(target)} for the target by their order, but the links may run the other way.`;
  log.doubt(ENDS, "reversed-direction", `${problem} ${NAME_THE_ENDS}`);
}

/** To mirror a movement is a guess. */
export function checkMirrored({ log, order }: Flows, reason: string): void {
  if (order !== "movement") return;
  const problem = `the headings describe a movement, but ${reason}, and each link was taken to run both ways.`;
  const remedy = 'If links are one-way, set "direction" to "directed"; if not, to "undirected".';
  log.doubt(["direction"], "guessed-direction", `${problem} ${remedy}`);
}

/** Contacts are logged again and again, with the two in either order; so are pairs once their ids are merged. */
export function checkEitherOrder(flows: Flows, repeats: number, { ids }: Settings): void {
  const { log, kind, order = "peers", isUnweighted, rows = 0 } = flows;
  if (kind !== "list" || order !== "peers" || !((isUnweighted && 2 * repeats > rows) || ids?.prefix)) return;
  const problem =
    "pairs come again and again in either order, and each was taken for a link from the first to the second.";
  const remedy = 'If they are contacts, set "direction" to "sum"; if they are movements, to "directed".';
  log.doubt(["direction"], "guessed-direction", `${problem} ${remedy}`);
}
