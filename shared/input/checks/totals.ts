import type { Settings } from "../../schema/settings.ts";
import { isWhole } from "../cell-text.ts";
import type { End } from "../detect/link-headings.ts";
import { isTotal, soundsLikeTotal, totalIds } from "../detect/total-words.ts";
import { type Flows, isSameSum, type LinkList, lineOfNode } from "../network/flows.ts";
import { quote } from "../wording.ts";

/** Fewer different weights than this add up by design in made-up networks, such as a wheel. */
const FEWEST_VALUES = 3;

/**
 * The target that gets from every other node the sum of that node's other weights, and the source that gives likewise;
 * −1 where there is none. Ends are numbered below `size`.
 */
export function summingNodes(links: LinkList, size: number): Record<End, number> {
  // Such a node touches half of all the weight. Sums by its last bits stay in the cache, and mostly show that none does.
  const coarse = sumsByNode(links, 1024, 1023);
  const total = coarse[0].reduce((sum, each) => sum + each, 0);
  if (coarse[0].every((sum, k) => sum + coarse[1][k] < 0.49 * total)) return { source: -1, target: -1 };
  const [given, taken] = sumsByNode(links, size, -1);
  // Such a target takes as much as all the links that do not touch it. Its loop may hold the grand total, or nothing.
  const find = (own: Float64Array, other: Float64Array, end: End): number => {
    for (let node = 0; node < size; node++) {
      const fits = isSameSum(2 * own[node], total - other[node]) || isSameSum(2 * own[node], total);
      if (fits && addsUp(links, size, node, end)) return node;
    }
    return -1;
  };
  return { source: find(given, taken, "source"), target: find(taken, given, "target") };
}

function sumsByNode({ source, target, weight, count }: LinkList, size: number, mask: number): Float64Array[] {
  const [given, taken] = [new Float64Array(size), new Float64Array(size)];
  for (let link = 0; link < count; link++) {
    given[source[link] & mask] += weight[link];
    taken[target[link] & mask] += weight[link];
  }
  return [given, taken];
}

function addsUp(links: LinkList, size: number, node: number, end: End): boolean {
  const [own, other] = end === "target" ? [links.target, links.source] : [links.source, links.target];
  const gaps = new Float64Array(size);
  let [totals, sum] = [0, 0];
  for (let link = 0; link < links.count; link++) {
    const weight = links.weight[link];
    if (weight === 0 || other[link] === node) continue;
    gaps[other[link]] += own[link] === node ? weight : -weight;
    sum += weight;
    if (own[link] === node) totals++;
  }
  const gap = gaps.reduce((total, each) => total + Math.abs(each), 0);
  return totals > 1 && isSameSum(sum, sum + gap);
}

/**
 * Whether the weights from a node, those to it and its loop each add up to all other links together.
 * That also holds for a grand total alone, and for totals that were rounded one by one.
 */
export function wholeSums({ source, target, weight, count }: LinkList, node: number): boolean[] {
  const sums = new Float64Array(4);
  for (let link = 0; link < count; link++) {
    sums[Number(source[link] === node) + 2 * Number(target[link] === node)] += weight[link];
  }
  const [rest, ...parts] = sums;
  return parts.map((sum) => isSameSum(sum, rest));
}

/** Refuses a node that by its name or its weights is a total, and warns of one that may be. */
export function checkTotals(flows: Flows, { format }: Settings): void {
  const { ids, links, log } = flows;
  const refuse = (node: number, ifNode: string = "rename it"): void => {
    const problem = `${quote(ids.id(node))} looks like a total, which would count every flow twice. Leave it out or, if it is a node, ${ifNode}.`;
    log.contradict(["nodes"], { codes: ["total-row", "possible-totals"], problem, position: lineOfNode(flows, node) });
  };
  const named = [...totalIds()].map((id) => ids.find(id)).filter((node) => node >= 0);
  const total = named.find(
    (node) => isTotal(ids.id(node)) || (links.count > 4 && wholeSums(links, node).includes(true)),
  );
  if (total !== undefined) refuse(total);

  const { source, target } = summingNodes(links, ids.size);
  const last = ids.size - 1;
  const endsInSums =
    flows.kind === "matrix" && last > 2 && isWhole(ids.id(last)) && wholeSums(links, last).every(Boolean);
  for (const node of new Set([source, target, endsInSums ? last : -1].filter((each) => each >= 0 && each !== total))) {
    const id = ids.id(node);
    const layout = flows.kind === "list" ? "edge-list" : "labelled-matrix";
    if (soundsLikeTotal(id)) refuse(node);
    else if (!(endsInSums && node === last) && !hasVariedWeights(links, node)) continue;
    else if (source === target && !isWhole(id) && !format) refuse(node, `set "format" to "${layout}"`);
    else log.note("possible-totals", `${quote(id)} has the sums of the other weights. If it is a total, remove it.`);
  }
}

function hasVariedWeights({ source, target, weight, count }: LinkList, node: number): boolean {
  const values = new Set<number>();
  for (let link = 0; link < count && values.size < FEWEST_VALUES; link++) {
    if ((source[link] === node) !== (target[link] === node)) values.add(weight[link]);
  }
  return values.size >= FEWEST_VALUES;
}
