// A script written against the command of version 1.2.0: node command.ts <path of cli.js>. Never edit it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Result } from "sis-control";

const cwd = mkdtempSync(join(tmpdir(), "released-command-"));
const cli = process.argv[2];
const run = (line: string): string =>
  execFileSync(process.execPath, [cli, ...line.split(/\s+/)], { cwd, encoding: "utf8", stdio: "pipe" });
const analyze = (line: string): Result => JSON.parse(run(`analyze ${line} --json`));
const write = (name: string, ...rows: string[]): void => writeFileSync(join(cwd, name), `${rows.join("\n")}\n`);
const near = (actual: number | null | undefined, expected: number): void =>
  assert.ok(Math.abs((actual ?? Number.NaN) - expected) < 1e-4, `${actual} is not ${expected}`);

// The fit gives back the survey, in which 20% of the islanders are infected.
write("shares.csv", "residence,island,mainland", "island,0.95,0.05", "mainland,0.001,0.999");
write(
  "survey.csv",
  "node,year,population,prevalence",
  "island,2020,100,0.2",
  "island,2010,100,0.6",
  "mainland,2020,9000,0.4",
);
const fitted = analyze(`shares.csv survey.csv --weights time-shares --calibrate --outside mainland --curing-rate 0.005
  --node-where year=2020 --node-column cost=population --target-level 10% --out fit`);
near(fitted.baseline.endemicMean, 0.2);
assert.deepEqual([fitted.verdict, fitted.targetLevel], ["single-node", 0.1]);
const [headings] = readFileSync(join(cwd, "fit/nodes.csv"), "utf8").split("\n");
const added = "population,stay,turnover,prevalence,transmission,local_r0,budget_in_force,total_budget";
assert.equal(headings.split(",").slice(10, 18).join(), added);
const inForce = analyze(`shares.csv fit/nodes.csv --plan fit/nodes.csv --weights time-shares --no-calibrate
  --outside mainland --target-level 0.1 --strict-all`);
assert.deepEqual([inForce.verdict, inForce.planInForce?.isEnough], ["stable", true]);

// Two wards swap a tenth of their patients a day, so only the transmission of 0.3 and the curing rate of 0.1 count.
write("transfers.csv", "from,to,patients", "a,b,30", "a,b,40", "b,a,70");
write("wards.csv", "node,population,transmission", "a,100,0.3", "b,100,0.3");
const wards = "transfers.csv wards.csv --weights transfers --counted-over 7 --curing-rate 0.1";
near(analyze(`${wards} --repeats sum --real-node a --hidden-rows drop`).baseline.r0, 3);

write("days.csv", "day,from,to,rate", "01/01/2025,a,a,9", "01/02/2025,a,a,2", "01/03/2025,a,a,3");
const months = analyze(`days.csv --curing-rate 1 --periods-column day --periods-by month --periods-day-first
  --periods-last 2 --periods-plan worst`);
assert.deepEqual([months.periods?.list.length, months.baseline.r0], [2, 3]);
mkdirSync(join(cwd, "weeks"));
for (const week of [1, 3]) write(`weeks/${week}.csv`, "from,to,rate", `a,b,${week}`, `b,a,${week}`);
near(analyze("weeks --curing-rate 1 --periods-files").baseline.r0, 2);
rmSync(cwd, { recursive: true });
