import type { AnalysisOptions } from "../../shared/sis/analysis.ts";
import type { Network } from "../../shared/sis/model/network.ts";

/** Source, target and rate. */
export type Link = [number, number, number];
export type Random = () => number;

/** A linear congruential generator: enough for test networks, and the same everywhere. */
export function seeded(seed: number): Random {
  let state = (Math.imul(seed, 2654435761) ^ 0x5bd1e995) >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return ((state ^ (state >>> 15)) >>> 0) / 2 ** 32;
  };
}

export const range = (size: number) => Array.from({ length: size }, (_, i) => i);
export const mirrored = (links: Link[]): Link[] =>
  links.flatMap(([a, b, rate]): Link[] => [
    [a, b, rate],
    [b, a, rate],
  ]);

export function networkOf(
  size: number,
  links: Link[],
  curing: number | number[],
  extra: Partial<Network> = {},
): Network {
  const rows = range(size).map(() => new Map<number, number>());
  const selfRate = new Float64Array(size);
  for (const [source, target, rate] of links) {
    if (source === target) selfRate[source] += rate;
    else if (rate > 0) rows[target].set(source, (rows[target].get(source) ?? 0) + rate);
  }
  const rowStart = new Int32Array(size + 1);
  for (const i of range(size)) rowStart[i + 1] = rowStart[i] + rows[i].size;
  return {
    links: {
      size,
      rowStart,
      column: Int32Array.from(rows.flatMap((row) => [...row.keys()])),
      value: Float64Array.from(rows.flatMap((row) => [...row.values()])),
    },
    selfRate,
    directed: rows.some((row, i) => [...row].some(([j, rate]) => rows[j].get(i) !== rate)),
    curingRate: Float64Array.from(range(size), (i) => (typeof curing === "number" ? curing : curing[i])),
    cost: new Float64Array(size).fill(1),
    ...extra,
  };
}

/** From B, whose row is the one infected. */
export function networkOfMatrix(b: number[][], curing: number | number[], extra: Partial<Network> = {}): Network {
  return networkOf(
    b.length,
    b.flatMap((row, i) => row.map((rate, j): Link => [j, i, rate])),
    curing,
    extra,
  );
}

export const optionsOf = (options: Partial<AnalysisOptions> = {}): AnalysisOptions => ({
  infectionScale: 1,
  decayRate: 0,
  margin: 0.1,
  top: 10,
  simulation: false,
  ...options,
});

const around = (random: Random) => 0.8 + 0.4 * random();
const tenOrders = (random: Random) => 10 ** (10 * random() - 5);
const pick = (random: Random, size: number) => Math.floor(size * random());

function lattice(size: number, rate: () => number): Link[] {
  const side = Math.ceil(Math.sqrt(size));
  return range(size).flatMap((i) =>
    [(i + 1) % side === 0 ? size : i + 1, i + side].filter((j) => j < size).map((j): Link => [i, j, rate()]),
  );
}

/** A ring through every node, and three random links from each. */
function wellMixed(random: Random, size: number, rate = () => around(random), first = 0): Link[] {
  return range(size).flatMap((i) =>
    [(i + 1) % size, pick(random, size), pick(random, size), pick(random, size)]
      .filter((j) => j !== i)
      .map((j): Link => [first + i, first + j, rate()]),
  );
}

/** Well mixed, with the log-normal weights of trade between farms. */
export function heavyTailed(random: Random, size: number): Link[] {
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return wellMixed(random, size, () => Math.exp(2.5 * normal()));
}

const chain = (size: number, rate: () => number, first = 0) =>
  range(size - 1).map((i): Link => [first + i, first + i + 1, rate()]);
const ring = (size: number, rate: () => number) => range(size).map((i): Link => [i, (i + 1) % size, rate()]);
const bothWays = (links: Link[], rate: () => number) =>
  links.flatMap(([a, b]): Link[] => [
    [a, b, rate()],
    [b, a, rate()],
  ]);

function hubs(random: Random, size: number): Link[] {
  const popular = () => Math.floor(size * random() ** 2);
  return range(4 * size).map((i): Link => [i < size ? i : popular(), popular(), around(random)]);
}

function twoHotSpots(random: Random, size: number): Link[] {
  const half = size >> 1;
  const first = wellMixed(random, half);
  const second = first.map(([a, b, rate]): Link => [a + half, b + half, rate * 0.9999]);
  return [...first, ...second, [0, half, 1e-9], [half, 1, 1e-9]];
}

function islands(random: Random, size: number): Link[] {
  return range(Math.floor(size / 3)).flatMap((k) =>
    ring(3, () => around(random)).map(([a, b, rate]): Link => [3 * k + a, 3 * k + b, rate]),
  );
}

/** Shapes on which iterative methods go wrong, at any size. */
export const shapes: Record<string, (random: Random, size: number) => Link[]> = {
  "even lattice": (_, size) => mirrored(lattice(size, () => 1)),
  "uneven lattice": (random, size) => mirrored(lattice(size, () => around(random))),
  "directed lattice": (random, size) =>
    bothWays(
      lattice(size, () => 1),
      () => around(random),
    ),
  "even chain": (_, size) => mirrored(chain(size, () => 1)),
  "uneven chain": (random, size) => mirrored(chain(size, () => around(random))),
  "directed chain": (random, size) =>
    bothWays(
      chain(size, () => 1),
      () => around(random),
    ),
  "two-way ring": (_, size) => mirrored(ring(size, () => 1)),
  "even one-way ring": (_, size) => ring(size, () => 1),
  "uneven one-way ring": (random, size) => ring(size, () => around(random)),
  star: (_, size) => mirrored(range(size - 1).map((i): Link => [0, i + 1, 1])),
  "directed star": (random, size) =>
    bothWays(
      range(size - 1).map((i): Link => [0, i + 1, 1]),
      () => around(random),
    ),
  islands: (random, size) => mirrored(islands(random, size)),
  "islands in a row": (random, size) => [
    ...islands(random, size),
    ...range(Math.floor(size / 3) - 1).map((k): Link => [3 * k, 3 * k + 4, 0.01]),
  ],
  "two hot spots": (random, size) => mirrored(twoHotSpots(random, size)),
  "two directed hot spots": twoHotSpots,
  "well mixed": (random, size) => mirrored(wellMixed(random, size)),
  "directed, well mixed": (random, size) => wellMixed(random, size),
  hubs: (random, size) => mirrored(hubs(random, size)),
  "directed hubs": hubs,
  "ten orders": (random, size) => mirrored(wellMixed(random, size, () => tenOrders(random))),
  "directed, ten orders": (random, size) => wellMixed(random, size, () => tenOrders(random)),
  "lattice, ten orders": (random, size) => mirrored(lattice(size, () => tenOrders(random))),
  "core with a one-way detour": (random, size) => {
    const half = size >> 1;
    return [...wellMixed(random, half), ...chain(size - half + 1, () => 3.9, half - 1), [size - 1, 0, 3.9]];
  },
};

/** A shape with equal curing rates where its name says that it is even, and varied ones otherwise. */
export function shapedNetwork(name: string, size: number, seed = 1): Network {
  const random = seeded(seed);
  const links = shapes[name](random, size);
  const isEven = /^even|^two|^star|detour/.test(name);
  return networkOf(
    size,
    links,
    range(size).map(() => (isEven ? 0.2 : 0.19 + 0.02 * random())),
  );
}
