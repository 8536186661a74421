import type { SparseMatrix } from "../../../numerics/sparse/matrix.ts";
import { indicesOfLargest } from "../../../numerics/vector.ts";
import type { Network } from "../../../sis/model/network.ts";
import type { FinishedJob } from "../../finished-job.ts";
import { worstLevel } from "../../inside-levels.ts";

/** A link whose source and target are indices into `Subnetwork.nodes`. */
export interface SubnetworkLink {
  readonly source: number;
  readonly target: number;
  readonly rate: number;
}

/** What the picture shows of the network. */
export interface Subnetwork {
  /** The most important first. */
  readonly nodes: readonly number[];
  readonly links: readonly SubnetworkLink[];
  /** False if only the strongest links between these nodes are kept. */
  readonly hasEveryLink: boolean;
}

const STRONGEST_PER_NODE = 2;
/** Only so many nodes of a crowded map get their links. */
const MOST_LINKED_NODES = 400;

/**
 * At most `size` of the eligible nodes: treated ones, the worst hit, and their strongest neighbours.
 * It reads only the links of the nodes that it picks, unless no infection persists to rank them by.
 */
export function pickSubnetwork(job: FinishedJob, size: number, isEligible: (node: number) => boolean): Subnetwork {
  const { network } = job.loaded;
  const { recommendation, candidates, endemicLevel } = job.analysis;
  const nodes: number[] = [];
  /** One more than the node's place in `nodes`; zero if it has none. */
  const slot = new Int32Array(network.links.size);
  const isFree = (node: number): boolean => slot[node] === 0 && isEligible(node);
  const add = (more: Iterable<number>, limit: number): void => {
    for (const node of more) if (nodes.length < limit && isFree(node)) slot[node] = nodes.push(node);
  };

  const severity = worstLevel(job) > 0 ? endemicLevel : exposure(network);
  const worst = indicesOfLargest(severity, size);
  add(recommendation?.nodes.subarray(0, size) ?? [], Math.ceil(size / 3));
  add(
    candidates.slice(0, 5).map(({ node }) => node),
    size,
  );
  add(worst, Math.ceil((2 * size) / 3));
  if (size < slot.length) {
    for (let next = 0; next < nodes.length && nodes.length < size; next++) {
      add(
        strongest(network.links, nodes[next], 1, isFree).map((entry) => network.links.column[entry]),
        size,
      );
    }
  }
  add(worst, size);
  return { nodes, ...linksWithin(network, nodes, slot) };
}

/** The sum of the rates at which each node is infected, divided by its curing rate. */
function exposure({ links: { size, rowStart, value }, selfRate, curingRate }: Network): Float64Array {
  const ratio = new Float64Array(size);
  for (let node = 0; node < size; node++) {
    let sum = selfRate[node];
    for (let entry = rowStart[node]; entry < rowStart[node + 1]; entry++) sum += value[entry];
    if (sum > 0) ratio[node] = Math.min(sum / curingRate[node], Number.MAX_VALUE);
  }
  return ratio;
}

function linksWithin({ links, directed }: Network, nodes: number[], slot: Int32Array): Omit<Subnetwork, "nodes"> {
  const { rowStart, column, value } = links;
  const most = Math.min(6 * nodes.length + 20, 4000);
  let count = 0;
  for (const node of nodes) {
    for (let entry = rowStart[node]; entry < rowStart[node + 1] && count <= most; entry++)
      if (slot[column[entry]]) count++;
  }
  const hasEveryLink = count <= most;

  const found = new Map<number, SubnetworkLink>();
  (hasEveryLink ? nodes : nodes.slice(0, MOST_LINKED_NODES)).forEach((node, target) => {
    for (const entry of strongest(links, node, hasEveryLink ? most : STRONGEST_PER_NODE, (other) => slot[other] > 0)) {
      const source = slot[column[entry]] - 1;
      const isMirrored = !directed && found.has(target * nodes.length + source);
      if (!isMirrored) found.set(source * nodes.length + target, { source, target, rate: value[entry] });
    }
  });
  return { links: [...found.values()], hasEveryLink };
}

/** The entries of a row with the `count` highest rates, among the columns accepted. */
function strongest(links: SparseMatrix, row: number, count: number, accept: (node: number) => boolean): number[] {
  const { rowStart, column, value } = links;
  const best: number[] = [];
  for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
    if ((best.length === count && value[entry] <= value[best[count - 1]]) || !accept(column[entry])) continue;
    let place = Math.min(best.length, count - 1);
    for (; place > 0 && value[best[place - 1]] < value[entry]; place--) best[place] = best[place - 1];
    best[place] = entry;
  }
  return best;
}
