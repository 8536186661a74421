import { largest, sum } from "../../numerics/vector.ts";
import type { InputNoticeCode } from "../../schema/codes/input-notices.ts";
import type { Settings } from "../../schema/settings.ts";
import { isWhole } from "../cell-text.ts";
import type { End } from "../detect/link-headings.ts";
import { isTotal, soundsLikeTotal, TOTAL_IDS } from "../detect/total-words.ts";
import { type Flows, isSameSum, type LinkList, lineOfNode } from "../network/flows.ts";
import type { Doubt, Found } from "../source-log.ts";
import { nodesHave, quote } from "../wording.ts";
import { isTwoSided, type LinkFacts, MOST_IDS_COMPARED, SOURCE, TARGET, type WeighedFacts } from "./facts.ts";
import { aboutNodes, inQuestion } from "./remedies.ts";

/** Fewer different weights than this add up by design in made-up networks, such as a wheel. */
const FEWEST_VALUES = 3;
/** Among so few links, one may equal the sum of the others by chance. */
const FEWEST_LINKS = 4;

/** Totals that were rounded one by one miss their sums by up to this share. Below that many nodes, so may any weights. */
const ROUNDED = { share: 0.02, nodes: 5 };

/** A whole level of regions has half of all the weight. Fewer regions than these, or lighter ones, may add up by chance. */
const REGIONS = { least: 2, share: 0.3 };
/** The code of a census block, the longest in common use, has this many digits. */
const LONGEST_CODE = 15;

/** A total counts the parts that were suppressed too, which are taken to be no more than those that were published. */
const MOST_SUPPRESSED = 0.5;

/** Sums must outweigh the other links of `share` of the first `among` nodes, and each have `least` of the largest sum's weight. */
const OUTWEIGHED = { share: 0.9, among: 200, least: 0.1 };

/**
 * The target that gets from every other node the sum of that node's other weights, and the source that gives likewise;
 * −1 where there is none. Ends are numbered below `size`.
 */
export function summingNodes(links: LinkList, size: number): Record<End, number> {
  const [given, taken] = sumsByNode(links, size).ends;
  const total = sum(given);
  // Such a target takes as much as all the links that do not touch it. Its loop may hold the grand total, or nothing.
  const find = (own: Float64Array, other: Float64Array, end: End): number => {
    for (let node = 0; node < size; node++) {
      if (!isSameSum(2 * own[node], total - other[node]) && !isSameSum(2 * own[node], total)) continue;
      const { all, over, short } = gapsOf(links, size, node, end);
      if (isSameSum(all, all + over + short)) return node;
    }
    return -1;
  };
  return { source: find(given, taken, "source"), target: find(taken, given, "target") };
}

/**
 * What one pass shows of the weights. A total touches half of all the weight, and sums over 1,024 groups of nodes
 * rule that out faster than sums by node.
 */
export function weighed(flows: Flows, settings: Settings): WeighedFacts {
  const { ends, heaviest } = sumsByNode(flows.links, 1024, 1023);
  const [given, taken] = ends;
  const least = (0.5 - ROUNDED.share / 2) * sum(given);
  return { flows, settings, heaviest, mayHaveTotal: given.some((each, k) => each + taken[k] >= least) };
}

function sumsByNode(
  { source, target, weight, count }: LinkList,
  size: number,
  mask: number = -1,
): { ends: Float64Array[]; heaviest: number } {
  const [given, taken] = [new Float64Array(size), new Float64Array(size)];
  let heaviest = 0;
  for (let link = 0; link < count; link++) {
    if (weight[link] > heaviest) heaviest = weight[link];
    given[source[link] & mask] += weight[link];
    taken[target[link] & mask] += weight[link];
  }
  return { ends: [given, taken], heaviest };
}

/**
 * By how much the weights that a node has at that end are over, and short of, the sums of each partner's other weights.
 * `all` is all that was compared, or 0 if the node has too few links to be a total.
 */
function gapsOf(links: LinkList, size: number, node: number, end: End): Record<"all" | "over" | "short", number> {
  const [own, other] = end === "target" ? [links.target, links.source] : [links.source, links.target];
  const gaps = new Float64Array(size);
  let [totals, all] = [0, 0];
  for (let link = 0; link < links.count; link++) {
    const weight = links.weight[link];
    if (weight === 0 || other[link] === node) continue;
    gaps[other[link]] += own[link] === node ? weight : -weight;
    all += weight;
    if (own[link] === node) totals++;
  }
  const [over, short] = [1, -1].map((sign) => gaps.reduce((total, gap) => total + Math.max(0, sign * gap), 0));
  return { all: totals > 1 ? all : 0, over, short };
}

/**
 * The heaviest node, if it has the sums of the other weights but for rounding at one end; or, as a weak sign,
 * if at both ends it has more, but never less. The links of a mere hub bear no such relation to its partners' others.
 */
function roughTotal(links: LinkList, size: number): { node: number; isWeak: boolean } | undefined {
  const ends = sumsByNode(links, size).ends.map((sums, k) => {
    const node = sums.indexOf(largest(sums));
    return { node, ...gapsOf(links, size, node, k === 0 ? "source" : "target") };
  });
  const fitting = ends.filter(
    ({ node, all, short }) => size >= ROUNDED.nodes && short < ROUNDED.share * all && hasVariedWeights(links, node),
  );
  const rounded = fitting.find(({ all, over, short }) => isSameSum(all, all + over + short, ROUNDED.share));
  const isOver = fitting.every(({ all, over }) => over < (MOST_SUPPRESSED * (all + over)) / 2);
  if (rounded) return { node: rounded.node, isWeak: false };
  return isOver && fitting[1] && fitting[0].node === fitting[1].node ? { node: ends[0].node, isWeak: true } : undefined;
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
  return parts.map((part) => isSameSum(part, rest));
}

/** A node that by its name or its weights is a total is refused, and one that may be gets a warning. */
export function totalNode(facts: WeighedFacts): Found {
  const { flows, settings } = facts;
  const { ids, links, kind } = flows;
  const refusal = (node: number, ifNode: string = "rename it"): Doubt => {
    const message = `${quote(ids.id(node))} looks like a total, which would count every flow twice. Leave it out or, if it is a node, ${ifNode}.`;
    return {
      code: "possible-totals",
      about: ["nodes"],
      refusal: "total-row",
      message,
      position: lineOfNode(flows, node),
    };
  };
  const warning = (node: number, code: InputNoticeCode, isWeak?: boolean): Found => {
    const problem = `${quote(ids.id(node))} has the sums of the other weights${isWeak ? ", or more" : ""}. If it is a total,`;
    return inQuestion(facts)(node) ? aboutNodes(facts, [node], { code, problem, isWeak }) : undefined;
  };
  const named = TOTAL_IDS.map((id) => ids.find(id)).find(
    (node) =>
      node >= 0 && (isTotal(ids.id(node)) || (links.count > FEWEST_LINKS && wholeSums(links, node).includes(true))),
  );
  if (named !== undefined) return refusal(named);
  if (!facts.mayHaveTotal) return;

  const { source, target } = summingNodes(links, ids.size);
  const last = ids.size - 1;
  const endsInSums = kind === "matrix" && last > 2 && isWhole(ids.id(last)) && wholeSums(links, last).every(Boolean);
  const summing = [source, target, endsInSums ? last : -1].filter((node) => node >= 0);
  const sounding = summing.find((node) => soundsLikeTotal(ids.id(node)));
  if (sounding !== undefined) return refusal(sounding);
  const node = summing.find((each) => (endsInSums && each === last) || hasVariedWeights(links, each));
  if (node !== undefined && source === target && !isWhole(ids.id(node)) && !settings.format)
    return refusal(node, `set "format" to "${kind === "list" ? "edge-list" : "labelled-matrix"}"`);
  if (node !== undefined) return warning(node, "possible-totals");
  const { node: total = grandTotal(links), isWeak } = roughTotal(links, ids.size) ?? {};
  return total < 0 ? undefined : warning(total, "rounded-totals", isWeak);
}

/** The source of a link that weighs as much as all the others and shares no node with them; else −1. */
function grandTotal({ source, target, weight, count }: LinkList): number {
  const weights = weight.subarray(0, count);
  const heaviest = weights.indexOf(largest(weights));
  if (count <= FEWEST_LINKS || !isSameSum(2 * weight[heaviest], sum(weights), ROUNDED.share)) return -1;
  const own = [source[heaviest], target[heaviest]];
  const touches = (node: number, link: number): boolean => link < count && link !== heaviest && own.includes(node);
  return source.some(touches) || target.some(touches) ? -1 : own[0];
}

/**
 * Offices code a region by the start of its places' codes: DE1 holds DE11, and 06000 holds 06075. But 0180 does not
 * hold 0181, nor does 1 hold 12, so a region must also have the sums of its places' weights.
 */
export function nestedCodes(facts: LinkFacts): Found {
  const { ids, links, isUnweighted } = facts.flows;
  const areSerial = [1, 2, 3].every((back) => ids.find(String(ids.size - back)) >= 0);
  if (isUnweighted || areSerial || ids.size > MOST_IDS_COMPARED) return;
  const nesting = nestingOf(ids.first(ids.size));
  if (nesting.every(({ parent }) => parent === undefined)) return;
  const { ends } = sumsByNode(links, ids.size);
  const placesOf = nesting.map((): number[] => []);
  const regions: number[] = [];
  const sumOf = (nodes: readonly number[], sums: Float64Array): number =>
    sum(Float64Array.from(nodes, (node) => sums[node]));
  for (const { node, parent } of nesting) {
    const places = placesOf[node];
    const tolerance = places.length > 1 ? ROUNDED.share : undefined;
    const fits = (sums: Float64Array): boolean => !sums[node] || isSameSum(sums[node], sumOf(places, sums), tolerance);
    const isRegion = places.length > 0 && ends.every(fits);
    if (isRegion) regions.push(node);
    if (parent !== undefined) placesOf[parent].push(node, ...(isRegion ? [] : places));
  }
  const areHeavy = ends.some((sums) => sumOf(regions, sums) > REGIONS.share * sum(sums));
  const nodes = regions.filter(inQuestion(facts));
  if (!areHeavy || nodes.filter((node) => placesOf[node].length > 1).length < REGIONS.least) return;
  const problem = `${nodesHave(ids, nodes)} the sums of the weights of nodes whose ids start the same way. If those are regions,`;
  return aboutNodes(facts, nodes, { code: "rounded-totals", problem });
}

/** Each node with its parent, whose id, without its last zeros, is the longest start of its own. Parents come later. */
function nestingOf(ids: readonly string[]): { node: number; parent?: number }[] {
  const stems = ids.map((id) => id.replace(/(?<=[^0])0+$/, ""));
  const order = [...ids.keys()].sort((a, b) => stems[a].length - stems[b].length || ids[a].length - ids[b].length);
  const nodeOfStem = new Map<string, number>();
  const nesting = order.map((node) => {
    let parent: number | undefined;
    for (let end = Math.min(stems[node].length, LONGEST_CODE); end > 0 && parent === undefined; end--)
      parent = nodeOfStem.get(stems[node].slice(0, end));
    if (!nodeOfStem.has(stems[node])) nodeOfStem.set(stems[node], node);
    return { node, parent };
  });
  return nesting.reverse();
}

/**
 * Totals and subtotals need not match their parts, of which some may be suppressed. But they stand on one side only,
 * and take from nearly every node at least as much as the places do, which even an abattoir hardly does.
 */
export function oneSidedSums(facts: LinkFacts): Found {
  const { ids, links, list, isUnweighted } = facts.flows;
  if (isUnweighted || !list?.roles) return;
  const suspects = [...outweighingNodes(links, list.roles, "target"), ...outweighingNodes(links, list.roles, "source")];
  const nodes = suspects.filter(inQuestion(facts));
  if (nodes.length === 0) return;
  const problem = `${nodesHave(ids, nodes)} links one way only, which outweigh the other links of nearly every node. If those are totals,`;
  return aboutNodes(facts, nodes, { code: "rounded-totals", problem, isWeak: true });
}

function outweighingNodes({ source, target, weight, count }: LinkList, roles: Uint8Array, end: End): number[] {
  const [own, other, opposite] = end === "target" ? [target, source, SOURCE] : [source, target, TARGET];
  if (roles.every((role) => role & opposite)) return [];
  const [excess, taken] = [new Map<number, number>(), new Map<number, number>()];
  for (const link of linksOfFirstNodes(other, count)) {
    const isOneSided = (roles[own[link]] & opposite) === 0;
    if (isOneSided) taken.set(own[link], (taken.get(own[link]) ?? 0) + weight[link]);
    excess.set(other[link], (excess.get(other[link]) ?? 0) + weight[link] * (isOneSided ? 1 + ROUNDED.share : -1));
  }
  if ([...excess.values()].filter((each) => each >= 0).length < OUTWEIGHED.share * excess.size) return [];
  const most = largest(Float64Array.from(taken.values()));
  const heavy = [...taken].flatMap(([node, own]) => (own > OUTWEIGHED.least * most ? node : []));
  const places = [...excess.keys()].filter((node) => isTwoSided(roles[node]));
  return places.length >= Math.max(ROUNDED.nodes, heavy.length) ? heavy : [];
}

/** This is the only loop here over every link. V8 optimizes it sooner in a small function of its own. */
function linksOfFirstNodes(ends: Int32Array, count: number): number[] {
  const [found, most]: [number[], number] = [[], OUTWEIGHED.among];
  for (let link = 0; link < count; link++) if (ends[link] < most) found.push(link);
  return found;
}

function hasVariedWeights({ source, target, weight, count }: LinkList, node: number): boolean {
  const values = new Set<number>();
  for (let link = 0; link < count && values.size < FEWEST_VALUES; link++) {
    if ((source[link] === node) !== (target[link] === node)) values.add(weight[link]);
  }
  return values.size >= FEWEST_VALUES;
}
