import { LIMITS } from "../limits.ts";
import type { LinkList } from "./flows.ts";

/** The rows of the first few sources stand for the file in the checks on repeated pairs, and so are left as they are. */
export const SAMPLED = { sources: 20, rows: 100_000 };

/** One pair in this many is counted, chosen by its hash, to estimate how many are distinct. */
const ESTIMATE_BITS = 9;
const FEWEST_MERGED = 1 << 17;
const BLOCK = 4096;
const LINK_BITS = 25;
/** Keeps a file from being built to collide. No result depends on it. */
const SEED = (Math.random() * 2 ** 31) | 0;

function hashOf(source: number, target: number): number {
  const mixed = Math.imul(source ^ SEED, 0x9e3779b1);
  const both = Math.imul((mixed ^ (mixed >>> 15)) + target, 0x85ebca6b);
  const last = Math.imul(both ^ (both >>> 13), 0xc2b2ae35);
  return last ^ (last >>> 16);
}

function samplePairs(source: Int32Array, target: Int32Array, sample: Set<number>): void {
  for (let link = 0; link < source.length; link++) {
    const hash = (Math.imul(source[link], 0x9e3779b1) + Math.imul(target[link], 0x6c8e9cf5)) | 0;
    if (hash >>> (32 - ESTIMATE_BITS) === 0) sample.add(hash);
  }
}

/**
 * Adds each repeated pair to its first link while a list is read, so that memory follows the distinct links.
 * A hash table of all pairs is slow, so it is built only once a sample shows that a quarter of the rows repeat.
 */
export class RepeatMerger {
  private readonly links: LinkList;
  private readonly sampledPairs = new Set<number>();
  /** Open addressing. A slot holds a link plus one, under some bits of its hash, which spare most looks at other links. */
  private slots = new Int32Array(0);
  private readonly block = new Int32Array(2 * BLOCK);
  /** How many of the links have been looked at. */
  private done = 0;
  private spared = 0;

  constructor(links: LinkList) {
    this.links = links;
  }

  /** Whether `merge` is worth calling, now that links were added. */
  isDue(): boolean {
    if (this.slots.length > 0) return true;
    const { source, target, count } = this.links;
    if (count <= FEWEST_MERGED) return false;
    samplePairs(source.subarray(this.done, count), target.subarray(this.done, count), this.sampledPairs);
    const isDue = count > LIMITS.links || this.sampledPairs.size * 2 ** ESTIMATE_BITS < 0.75 * count;
    this.done = isDue ? 0 : count;
    return isDue;
  }

  /** `lines` and `otherWeights` have an entry for each link, and are closed up and added up along with the links. */
  merge(lines: Int32Array, otherWeights: Float64Array | undefined): void {
    const { links, block } = this;
    const { source, target, weight, count } = links;
    let kept = this.done;
    for (let first = this.done; first < count; first += BLOCK) {
      const length = Math.min(BLOCK, count - first);
      if (2 * (kept + length) > this.slots.length) this.grow(kept, kept + length);
      const { slots } = this;
      const shift = Math.clz32(slots.length) + 1;
      // In a loop of their own, the loads that miss the cache overlap.
      for (let k = 0; k < length; k++) block[k] = hashOf(source[first + k], target[first + k]);
      for (let k = 0; k < length; k++) block[BLOCK + k] = slots[block[k] >>> shift];
      for (let link = first; link < first + length; link++) {
        const from = source[link];
        const to = target[link];
        if (from >= SAMPLED.sources || this.spared++ >= SAMPLED.rows) {
          const tag = block[link - first] << LINK_BITS;
          let slot = block[link - first] >>> shift;
          let known = (slots[slot] ^ tag) - 1;
          while (slots[slot] !== 0 && (known >>> LINK_BITS !== 0 || source[known] !== from || target[known] !== to)) {
            slot = (slot + 1) & (slots.length - 1);
            known = (slots[slot] ^ tag) - 1;
          }
          if (slots[slot] !== 0) {
            weight[known] += weight[link];
            if (otherWeights) otherWeights[known] += otherWeights[link];
            continue;
          }
          slots[slot] = tag | (kept + 1);
        }
        source[kept] = from;
        target[kept] = to;
        weight[kept] = weight[link];
        if (otherWeights) otherWeights[kept] = otherWeights[link];
        lines[kept++] = lines[link];
      }
    }
    links.repeats += count - kept;
    links.count = kept;
    this.done = kept;
  }

  private grow(kept: number, room: number): void {
    const { source, target } = this.links;
    const slots = new Int32Array(
      2 ** Math.ceil(Math.log2(2 * Math.max(room, 0.9 * this.sampledPairs.size * 2 ** ESTIMATE_BITS))),
    );
    const shift = Math.clz32(slots.length) + 1;
    for (let link = 0, spared = 0; link < kept; link++) {
      if (source[link] < SAMPLED.sources && spared++ < SAMPLED.rows) continue;
      const hash = hashOf(source[link], target[link]);
      let slot = hash >>> shift;
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = (hash << LINK_BITS) | (link + 1);
    }
    this.slots = slots;
  }
}
