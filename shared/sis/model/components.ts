import { sortByKey } from "../../numerics/counting-sort.ts";
import { stronglyConnectedComponents } from "../../numerics/sparse/components.ts";
import { rowProduct, type SparseMatrix } from "../../numerics/sparse/matrix.ts";
import { newVector, sharedIndices, sharedVector } from "../../numerics/vector.ts";
import type { Rates } from "./dynamics/dynamics.ts";
import { exitRateOf, type Network } from "./network.ts";
import { insideOf } from "./outside.ts";

/**
 * A copy of a network's inside nodes, renumbered so that each strongly connected component is one range, the largest
 * first. Within a component the best-connected nodes come first, which keeps the most read entries in the cache.
 */
export interface PermutedNetwork extends Rates {
  readonly cost: Float64Array;
  /** The links within components; `links` itself if there are no others. */
  readonly innerLinks: SparseMatrix;
  /** Component c holds the nodes from `componentStart[c]` up to `componentStart[c + 1]`. */
  readonly componentStart: Int32Array;
  /** The components, each after all that infect it. */
  readonly topologicalOrder: Int32Array;
  /** Each node's number in the input, and the reverse, which is −1 at an outside node. */
  readonly inputNode: Int32Array;
  readonly position: Int32Array;
}

export function permuteByComponent(network: Network): PermutedNetwork {
  const { directed, turnover } = network;
  const { links, nodes, imported } = insideOf(network);
  const { size, rowStart } = links;
  const { count, of } = stronglyConnectedComponents(links);
  const sizes = new Int32Array(count);
  for (let node = 0; node < size; node++) sizes[of[node]]++;
  const giant = sizes.reduce((best, members, component) => (members > sizes[best] ? component : best), 0);
  const topologicalOrder = sizes.map((_, component) =>
    component === giant ? 0 : component + Number(component < giant),
  );

  const sparseness = new Int32Array(size);
  for (let node = 0; node < size; node++) {
    sparseness[node] = size - (rowStart[node + 1] - rowStart[node]);
    of[node] = topologicalOrder[of[node]];
  }
  const { sorted, start: componentStart } = sortByKey(of, count, sortByKey(sparseness, size + 1).sorted);
  const inputNode = nodes ? sorted.map((node) => nodes[node]) : sorted;

  const permuted = renumbered(links, sorted, placesIn(sorted, size));
  const curingRate = turnover ? network.curingRate.map((_, node) => exitRateOf(network, node)) : network.curingRate;
  return {
    directed,
    linksCarryHosts: turnover !== undefined,
    links: permuted,
    innerLinks: directed && count > 1 ? withinComponents(permuted, componentStart) : permuted,
    imported: imported && reordered(imported, inputNode),
    selfRate: reordered(network.selfRate, inputNode),
    curingRate: reordered(curingRate, inputNode),
    cost: reordered(network.cost, inputNode),
    componentStart,
    topologicalOrder,
    inputNode,
    position: placesIn(inputNode, network.links.size),
  };
}

function placesIn(order: Int32Array, size: number): Int32Array {
  const place = new Int32Array(size).fill(-1);
  for (let i = 0; i < order.length; i++) place[order[i]] = i;
  return place;
}

/** The rates alone, so that nothing else is sent to a second thread. */
export function ratesOf({ links, linksCarryHosts, imported, selfRate, curingRate, directed }: PermutedNetwork): Rates {
  return { links, linksCarryHosts, imported, selfRate, curingRate, directed };
}

/** 1 in the components that `isSource` picks and in all that they infect, directly or not; 0 elsewhere. */
export function downstreamOf(
  { links, directed, topologicalOrder, componentStart }: PermutedNetwork,
  isSource: (component: number, start: number, end: number) => boolean,
): Float64Array {
  const reached = newVector(links.size);
  for (const component of topologicalOrder) {
    const [start, end] = [componentStart[component], componentStart[component + 1]];
    let isReached = isSource(component, start, end);
    for (let i = start; i < end && directed && !isReached; i++) isReached = rowProduct(links, i, reached) > 0;
    if (isReached) reached.fill(1, start, end);
  }
  return reached;
}

/** values[order[i]] for each i: give `inputNode` to permute a vector, and `position` to restore it, with 0 outside. */
export function reordered(values: Float64Array, order: Int32Array): Float64Array {
  const result = sharedVector(order.length);
  for (let i = 0; i < order.length; i++) result[i] = order[i] < 0 ? 0 : values[order[i]];
  return result;
}

function renumbered(matrix: SparseMatrix, inputNode: Int32Array, position: Int32Array): SparseMatrix {
  const { size, rowStart: oldStart, column: oldColumn, value: oldValue } = matrix;
  const rowStart = sharedIndices(size + 1);
  const column = sharedIndices(oldStart[size]);
  const value = sharedVector(oldStart[size]);
  for (let row = 0; row < size; row++) {
    rowStart[row + 1] = rowStart[row] + oldStart[inputNode[row] + 1] - oldStart[inputNode[row]];
  }
  for (let old = 0; old < size; old++) {
    let slot = rowStart[position[old]];
    for (let entry = oldStart[old]; entry < oldStart[old + 1]; entry++, slot++) {
      column[slot] = position[oldColumn[entry]];
      value[slot] = oldValue[entry];
    }
  }
  return { size, rowStart, column, value };
}

function withinComponents(matrix: SparseMatrix, componentStart: Int32Array): SparseMatrix {
  const rowStart = sharedIndices(matrix.size + 1);
  const column = sharedIndices(matrix.column.length);
  const value = sharedVector(matrix.value.length);
  let used = 0;
  for (let row = 0, component = 0; row < matrix.size; row++) {
    if (row === componentStart[component + 1]) component++;
    const [first, end] = [componentStart[component], componentStart[component + 1]];
    for (let entry = matrix.rowStart[row]; entry < matrix.rowStart[row + 1]; entry++) {
      if (matrix.column[entry] < first || matrix.column[entry] >= end) continue;
      column[used] = matrix.column[entry];
      value[used++] = matrix.value[entry];
    }
    rowStart[row + 1] = used;
  }
  return { size: matrix.size, rowStart, column: column.subarray(0, used), value: value.subarray(0, used) };
}
