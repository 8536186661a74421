// Keeps what a release wrote and promised, as test/released/<version>/. The release must be built, and its programs
// must already be in that folder. This runs them against the release, so that they are known to be valid for it.
//
//   npx tsx scripts/on-node24.ts test/released/record.ts <folder of the release's checkout>

import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { startFauxqs } from "../../scripts/emulators/emulators.ts";
import { CURING, pair } from "../../scripts/emulators/sample-network.ts";
import { lambdaContext, TestBed } from "../../scripts/emulators/test-bed.ts";
import { packageCommand } from "../../scripts/package-command.ts";
import { collect, jsonText } from "../../shared/storage/store.ts";
import { writeFiles } from "../folders.ts";

const release = resolve(process.argv[2]);
const { version } = JSON.parse(readFileSync(join(release, "package.json"), "utf8"));
const folder = join(import.meta.dirname, version);
if (existsSync(join(folder, "bucket"))) throw new Error(`${folder} is recorded already, and must never change.`);
const node = (args, cwd?) => execFileSync(process.execPath, args, { cwd, encoding: "utf8" });
const cli = join(release, "dist/cli.js");

// Inside a copy of the release's package, the programs' imports of "sis-control" reach that release.
const copy = mkdtempSync(join(import.meta.dirname, "../../.cache/release-"));
for (const name of ["package.json", "dist"]) cpSync(join(release, name), join(copy, name), { recursive: true });
cpSync(join(folder, "program"), copy, { recursive: true });
const flags = "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node".split(" ");
node([packageCommand("typescript", "tsc"), ...flags, "library.ts", "command.ts", "app.ts"], copy);
node(["library.ts"], copy);
node(["command.ts", cli], copy);
const logicalIds = node(["app.ts"], copy);
rmSync(copy, { recursive: true });

const emulator = await startFauxqs();
const bed = await TestBed.create({ endpoint: emulator.endpoint, hasEventBridge: false });
const [worker, sweeper] = await Promise.all(
  ["worker", "sweeper"].map((name) => import(pathToFileURL(join(release, `dist/functions/${name}.js`)).href)),
);
const drop = async (files) => {
  await bed.put(files);
  await bed.drain(worker.handler);
};
const twoHotSpots = "source,target,weight\na,b,2\nb,a,2\nc,d,3\nd,c,3\n";
await bed.startNotifying();
await drop({
  "inputs/config.json": '{ "simulation": { "samples": 3 } }',
  "inputs/feed/curing.csv": "node,label,curing_rate\na,Port,1\nb,São Paulo,1\n",
  "inputs/feed/week 1/adjacency.csv": pair(2),
  "inputs/feed/week 1/notes.yaml": "",
  "inputs/feed/broken/adjacency.csv": pair(3),
  "inputs/index.json/adjacency.csv": twoHotSpots,
  "inputs/index.json/config.json": '{ "curingRate": 0.001, "simulation": false }',
  "inputs/limited/adjacency.csv": twoHotSpots,
  "inputs/limited/config.json": '{ "curingRate": 1, "maxNodes": 1, "headroom": 0.1, "simulation": { "samples": 3 } }',
  "inputs/waiting/curing.csv": CURING,
  "inputs/season/adjacency/2025-01-06.csv": pair(2),
  "inputs/season/adjacency/2025-01-13.csv": pair(3),
  "inputs/season/plan-in-force.csv": "node,budget\na,4\n",
  "inputs/season/config.json":
    '{ "curingRate": 1, "periods": { "files": true }, "countedOver": 7, "simulation": false }',
  "inputs/island/adjacency.csv": "residence,island,mainland\nisland,0.95,0.05\nmainland,0.001,0.999\n",
  "inputs/island/curing.csv": "node,curing_rate,population,prevalence\nisland,0.005,100,0.2\nmainland,0.005,9000,0.4\n",
  "inputs/island/config.json": '{ "weights": "time-shares", "calibrate": true, "outside": ["mainland"] }',
});
await drop({ "inputs/feed/week 1/adjacency.csv": pair(0.5), "inputs/feed/broken/adjacency.csv": pair(-7) });
await sweeper.handler({}, lambdaContext());

const files = { "logical-ids.json": logicalIds, "events.json": jsonText(await bed.events()) };
for (const { key } of await collect(bed.store.list(""))) files[`bucket/${key}`] = (await bed.store.readText(key)).text;
for (const name of ["config", "result", "trajectories", "status", "event", "index"]) {
  files[`schemas/${name}.json`] = `${JSON.stringify(JSON.parse(node([cli, "schema", name])))}\n`;
}
writeFiles(folder, files);
bed.stop();
await emulator.stop();
