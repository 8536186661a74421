// A script written against the command of version 1.0.0: node command.ts <path of cli.js>. Never edit it.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Result } from "sis-control";

const cwd = mkdtempSync(join(tmpdir(), "released-command-"));
const cli = process.argv[2];
const run = (line: string): string =>
  execFileSync(process.execPath, [cli, ...line.split(/\s+/)], { cwd, encoding: "utf8", stdio: "pipe" });
const analyze = (line: string): Result => JSON.parse(run(`analyze ${line} --json`));
const near = (actual: number | null, expected: number): void =>
  assert.ok(Math.abs((actual ?? Number.NaN) - expected) < 1e-6, `${actual} is not ${expected}`);

writeFileSync(join(cwd, "links.csv"), "x;y;n\na;b;1,0\nb;a;1,0\na;a;5,0\n");
writeFileSync(join(cwd, "rates.csv"), "node,curing_rate,population\na,1,100\nb,1,100\n");
writeFileSync(join(cwd, "settings.json"), '{ "margin": 0.2, "transpose": true }');

const full = analyze(`links.csv rates.csv --config settings.json --out results --timings --infection-scale 2
  --weights rates --decay-rate 0 --margin 0.5 --top 1 --direction directed --no-transpose --self-loops drop
  --source-column x --target-column 2 --weight-column n --format edge-list --delimiter ; --decimal ,
  --encoding windows-1250 --horizon 4 --samples 3 --initial 0.2`);
near(full.singleInput.candidates[0].minimumBudget, 3);
near(full.recommendation?.cost ?? null, 4.5);
assert.deepEqual(JSON.parse(readFileSync(join(cwd, "results/result.json"), "utf8")), full);
for (const name of ["nodes.csv", "trajectories.json", "trajectories.csv", "report.html"]) {
  assert.ok(existsSync(join(cwd, "results", name)), name);
}

const columns = "--source-column x --target-column y";
const scaled = analyze(`links.csv ${columns} --curing-rate 1 --r0 0.5 --unweighted --transpose --no-simulation`);
assert.equal(scaled.verdict, "stable");
near(scaled.baseline.r0, 0.5);
near(analyze(`links.csv rates.csv ${columns} --weights commuters --away-share 0.25`).baseline.r0, 1);

assert.equal(spawnSync(process.execPath, [cli, "analyze", "missing.csv"], { cwd }).status, 2);
assert.match(run("sweep --help"), /--watch.*--event-bus </s);
assert.match(run("submit --help"), /--wait.*--json.*--timeout </s);
rmSync(cwd, { recursive: true });
