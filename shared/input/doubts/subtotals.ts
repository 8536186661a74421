import { sum } from "../../numerics/vector.ts";
import { isSameSum, nodesFor } from "../network/flows.ts";
import type { Found } from "../source-log.ts";
import { nodesHave } from "../wording.ts";
import type { LinkFacts } from "./facts.ts";
import { aboutNodes, inQuestion } from "./remedies.ts";

/** The search takes the cube of the nodes. Tables that mix named regions with their places are made to be read, and small. */
const MOST_NODES = 200;
/** Under proportionate mixing a node has one share of another's weights throughout, and so some add up by design. */
const FEWEST_SHARES = 3;

/** A region has, to and from each partner, the sum of the weights of its places, whatever it is called. */
export function subtotals(facts: LinkFacts): Found {
  const { ids, links, isUnweighted } = facts.flows;
  const { size } = ids;
  if (isUnweighted || size > MOST_NODES || links.count > 2 * MOST_NODES ** 2) return;
  // Each node's weights to every node, and then from every node.
  const weights = Array.from({ length: size }, () => new Float64Array(2 * size));
  for (let link = 0; link < links.count; link++) {
    weights[links.source[link]][links.target[link]] += links.weight[link];
    weights[links.target[link]][size + links.source[link]] += links.weight[link];
  }
  const totals = weights.map(sum);
  const heaviestFirst = [...weights.keys()].sort((a, b) => totals[b] - totals[a]);

  function isRegion(node: number): boolean {
    const own = weights[node];
    const partners = nodesFor(2 * size, (k) => own[k] > 0 && k % size !== node);
    // A few weights add up by chance, and a region has links with most nodes.
    if (partners.length < Math.max(size, 2 * FEWEST_SHARES)) return false;
    const rest = own.slice();
    const places = heaviestFirst.filter((place) => {
      const other = weights[place];
      const fits = place !== node && partners.every((k) => other[k] <= rest[k] || isSameSum(other[k], rest[k]));
      if (fits) for (const k of partners) rest[k] -= other[k];
      return fits;
    });
    if (!partners.every((k) => isSameSum(own[k], own[k] - rest[k]))) return false;
    return new Set(partners.map((k) => (weights[places[0]][k] / own[k]).toFixed(3))).size >= FEWEST_SHARES;
  }

  const nodes = nodesFor(size, isRegion).filter(inQuestion(facts));
  if (nodes.length === 0) return;
  const problem = `${nodesHave(ids, nodes)} the sums of the weights of some other nodes, with every partner. If those are subtotals,`;
  return aboutNodes(facts, nodes, { code: "rounded-totals", problem });
}
