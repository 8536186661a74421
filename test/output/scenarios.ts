import Papa from "papaparse";
import { diskFile } from "../../shared/input/disk-file.ts";
import { inputsFromMemory } from "../../shared/input/from-memory.ts";
import { buildDocuments } from "../../shared/output/documents.ts";
import { analyzeInputs, runJob } from "../../shared/pipeline/job.ts";

export const analyze = (data, settings = {}) => analyzeInputs(inputsFromMemory(data, settings)).then(buildDocuments);

export function fileText(documents, name) {
  return Buffer.concat([...documents.files.find((file) => file.name === name).chunks()]).toString();
}

export const rowsOf = (documents, name) =>
  Papa.parse(fileText(documents, name), { header: true, skipEmptyLines: true }).data;

export const wordsOf = (page) => page.replace(/<style>.*<\/style>|<[^>]*>/gs, "").replace(/\s+/g, " ");

const range = (length, make) => Array.from({ length }, (_, k) => make(k));

function seeded(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

const PAPER_PAIRS = "12 13 15 24 34 56 58 59 67 68 89 11 22 33 44 55 66 77 88 99".split(" ");

/** The paper's network, with `node` giving more columns for node k + 1. */
export function paper(settings = {}, node = (_k) => ({}), unit = 1) {
  return paperJob(settings, node, unit).then(buildDocuments);
}

export function paperJob(settings = {}, node = (_k) => ({}), unit = 1) {
  const nodes = range(9, (k) => ({ id: `${k + 1}`, curingRate: 3.5 * unit, ...node(k) }));
  const links = PAPER_PAIRS.map(([a, b]) => ({ source: nodes[a - 1].id, target: nodes[b - 1].id, weight: unit }));
  return analyzeInputs(inputsFromMemory({ nodes, links }, { direction: "undirected", ...settings }));
}

export const curing = (curingRate) => () => ({ curingRate });

/** Pairs that each sustain the infection alone. */
export function pairs(count, settings = {}) {
  const links = range(count, (k) => ({ source: `a${k}`, target: `b${k}`, weight: 2 + k / count }));
  return analyze({ links }, { curingRate: 1, direction: "undirected", ...settings });
}

function heavyTailed(size, r0) {
  const random = seeded(1);
  const end = () => `n${Math.floor(size * random() ** 2)}`;
  const links = range(4 * size, () => ({ source: end(), target: end() }));
  return analyze({ links }, { curingRate: 0.2, r0, top: 3, direction: "average" });
}

/** A grid across the date line, with the label that takes most room in a page. */
function crowdedMap(side) {
  const random = seeded(2);
  const nodes = range(side * side, (k) => ({
    id: `${k}`,
    label: `${k}${'"'.repeat(100)}`,
    lat: -30 + Math.floor(k / side) / 5 + random() / 8,
    lon: ((352 + (k % side) / 4 + random() / 8) % 360) - 180,
  }));
  const links = nodes.flatMap((_, k) =>
    [k % side ? k - 1 : -1, k - side]
      .filter((j) => j >= 0)
      .map((j) => ({ source: j, target: k, weight: 1 + random() })),
  );
  return analyze({ nodes, links }, { curingRate: 1, r0: 1.5, direction: "undirected", alternatives: false });
}

export const HOSTILE_IDS = [
  "=1+1",
  "</title></svg><script>alert(1)</script>",
  '"><a href="//x">\'&amp;',
  "W".repeat(300),
  "<img src=x onerror=alert(1)>",
  "\u001b[31mred\u0007\u009b",
  "\u202egpj.exe",
  "@SUM(A1),\n2",
  "東京都千代田区丸の内一丁目",
];

const example = (folder, shared = folder, overrides = {}) =>
  runJob({
    overrides,
    adjacency: diskFile(`examples/inputs/${folder}/adjacency.csv`),
    curing: diskFile(`examples/inputs/${shared}/curing.csv`),
    config: folder === "paper" ? undefined : diskFile(`examples/inputs/${shared}/config.json`),
  });

const flights = (settings) =>
  runJob({
    adjacency: diskFile("node_modules/vega-datasets/data/flights-airport.csv"),
    overrides: { curingRate: 0.2, timeUnit: "day", ...settings },
  });

/** Each node infects only the next, twice as fast as it recovers, so that one node alone would need 2 ** size. */
function oneWayRing(size) {
  const links = range(size, (k) => ({ source: k, target: (k + 1) % size, weight: 2 }));
  return analyze({ links }, { curingRate: 1, direction: "directed", simulation: false });
}

/** Two places whose link grows from week to week, under labels that could break a page. */
export function feed(settings, inForce?) {
  const links = HOSTILE_IDS.slice(0, 3).flatMap((week, k) => [
    { source: "a", target: "b", weight: 0.3 + 0.1 * k, week },
    { source: "b", target: "a", weight: 0.2, week },
  ]);
  const planInForce = inForce && ["a", "b"].map((node) => ({ node, budget: inForce }));
  return analyze({ links, planInForce }, { curingRate: 0.2, periods: { column: "week" }, ...settings });
}

/** One run for each kind of report. */
export const SCENARIOS = {
  paper: () => example("paper"),
  commuting: () => example("commuting"),
  "many-node": () => example("feed/2025-01-06", "feed"),
  stable: () => paper({}, curing(5)),
  flights: () => flights({ r0: 1.04 }),
  components: () => pairs(300),
  "tiny-rates": () => paper({}, undefined, 1e-9),
  "huge-rates": () => paper({}, undefined, 1e9),
  costs: () => paper({}, (k) => ({ cost: k === 4 ? 250 : 100 })),
  "too-slow": () => paper({ decayRate: 0.4 }, curing(4)),
  threshold: () => paper({ r0: 1 }),
  "infinite-r0": () =>
    analyze({
      matrix: [
        [0, 1],
        [1, 0],
      ],
      curingRates: [3, 0],
    }),
  "empty-hot-spot": () =>
    analyze(
      {
        matrix: [
          [2, 0],
          [0, 0.5],
        ],
        nodes: [
          { id: 1, population: 0 },
          { id: 2, population: 5 },
        ],
      },
      { curingRate: 1 },
    ),
  "one-node": () => analyze({ matrix: [[2]] }, { curingRate: 1 }),
  "no-simulation": () => paper({ simulation: false }),
  "short-horizon": () => paper({ simulation: { horizon: 0.5 } }),
  "no-infection": () => paper({ simulation: { initial: 0 } }),
  "hostile-ids": () => paper({}, (k) => ({ id: HOSTILE_IDS[k] })),
  "hostile-labels": () => paper({ r0: 2 }, (k) => ({ label: HOSTILE_IDS[k] })),
  "hostile-shortfall": () =>
    paper({ r0: 2, maxNodes: 3, maxCost: 4, timeUnit: "<img src=x>\u001b" }, (k) => ({ id: HOSTILE_IDS[k] })),
  "ample-sum": () => paper({ maxCost: 3, timeUnit: "week" }),
  "dear-node": () => paper({ maxCost: 1.28 }),
  "short-sum": () => paper({ maxCost: 0.63 }),
  capped: () => paper({ maxBudget: 1 }),
  "low-caps": () => paper({ maxBudget: 0.05 }),
  "nothing-helps": () =>
    analyze(
      {
        matrix: [
          [2, 0],
          [0, 0.5],
        ],
        nodes: [{ id: 1, maxBudget: 0 }],
      },
      { curingRate: 1 },
    ),
  "only-node-8": () => paper({ maxBudget: 0 }, (k) => (k === 7 ? { maxBudget: 4 } : {})),
  "too-few-nodes": () => paper({ maxNodes: 1 }, curing(2.5)),
  "few-nodes": () => paper({ maxNodes: 4 }, curing(2.5)),
  "misses-decay": () => paper({ maxCost: 3, decayRate: 1 }),
  "misses-headroom": () => paper({ maxCost: 3, headroom: 0.5 }),
  headroom: () => paper({ headroom: 0.02 }),
  "stable-but-for-headroom": () => paper({ headroom: 0.1 }, curing(4)),
  "stable-with-headroom": () => paper({ headroom: 0.1 }, curing(5)),
  "no-alternatives": () => paper({ alternatives: false }, curing(2.5)),
  zanzibar: () => example("zanzibar"),
  "open-and-met": () => example("zanzibar", undefined, { targetLevel: 0.02 }),
  "open-and-capped": () => example("zanzibar", undefined, { maxBudget: 0.0005 }),
  "open-with-a-sum": () => example("zanzibar", undefined, { maxCost: 2000 }),
  hospitals: () => example("hospitals"),
  target: () => paper({ targetLevel: 0.02 }),
  "target-but-for-headroom": () => paper({ targetLevel: 0.06, headroom: 0.1 }),
  "plan-is-enough": () => feed({}, 0.5),
  "plan-needs-more": () => feed({ r0: 2, countedOver: 7 }, 0.02),
  "plan-at-its-cap": () => feed({ maxBudget: 0.01 }, 0.02),
  "periods-alone": () => feed({ periods: { column: "week", plan: "worst" } }),
  "hostile-survey": () =>
    paper({ weights: "visits", calibrate: true, outside: [HOSTILE_IDS[1]] }, (k) => ({
      id: HOSTILE_IDS[k],
      population: 4,
      prevalence: k % 2 ? 0.5 : 0.001,
    })),
};

/** Those that take too long for `npm test`. */
export const LARGE_SCENARIOS = {
  large: () => heavyTailed(20_000, 1.08),
  "large-plan": () => heavyTailed(5000, 3),
  "large-stable": () => heavyTailed(5000, 0.5),
  "crowded-map": () => crowdedMap(65),
  "flights-plan": () => flights({ r0: 1.5 }),
  "flights-short": () => flights({ r0: 1.5, maxCost: 1.25 }),
  overflow: () => oneWayRing(1100),
};

/** An index entry; `success` overrides figures of its last success, or is null for none. */
export function entry(dataset, success = {}, rest = {}) {
  const lastSuccess = success && {
    runId: "0123",
    finishedAt: "2025-01-06T08:00:00.000Z",
    verdict: "single-node",
    summary: "Treat node 5.",
    bestNode: "5",
    bestNodeLabel: null,
    minimumBudget: 1.3,
    recommendedCost: 1.43,
    r0: 1.09,
    infectionScale: 1,
    report: `results/${dataset}/0123/report.html`,
    ...success,
  };
  const statusKey = `results/${dataset}/latest.json`;
  return { dataset, status: "succeeded", statusKey, updatedAt: "2025-01-06T08:00:00.000Z", lastSuccess, ...rest };
}

export const indexOf = (datasets, unusableKeys = []) => ({ schemaVersion: 1, datasets, unusableKeys });
