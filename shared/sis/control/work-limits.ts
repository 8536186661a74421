import { productWork, type SparseMatrix } from "../../numerics/sparse/matrix.ts";

// Searches stop by counted work and never by the clock, so that the same inputs give the same answer.

/** In multiplications: about a second on one core, for a sparse network. */
const SECOND = 1e9;
/** With many more links than this for each node, a multiplication takes half as long, as rows are read in runs. */
const LONG_ROW = 30;
/** With many more nodes than this, it takes twice as long, as the vectors no longer fit in the cache. */
const CACHED_NODES = 150_000;

/** What setting up one small solve costs. Without it, the limits would not bound searches on small networks. */
export const SOLVE_OVERHEAD = 20_000;
/** For work that may prove an answer best or improve it a little, and seldom ends on a large network. */
export const PROOF_WORK = 0.3 * SECOND;

/** About so many seconds' work, or so many products if that is more. */
function limit(links: SparseMatrix, seconds: number, products: number): number {
  const entries = links.rowStart[links.size];
  const speed = (1 + entries / (entries + LONG_ROW * links.size)) / (1 + links.size / (links.size + CACHED_NODES));
  return Math.max(seconds * SECOND * speed, products * productWork(links));
}

/** For all of the alternatives together. Nobody asked for them, so they add a few seconds or a part of a long run. */
export function alternativesWork(links: SparseMatrix): number {
  return limit(links, 2.8, 800);
}

/** For each stage of a search that a limit asks for. Where the sets can be counted, it gets enough to try them all. */
export function searchWork(links: SparseMatrix, isCountable = false): number {
  return limit(links, isCountable ? 30 : 2.5, 2500);
}
