import { expect, test } from "vitest";
import { run, scratch } from "./run-command.ts";

const week = (weight) => `source,target,weight\na,b,${weight}\nb,a,${weight}\n`;
const analyze = async (cwd, ...args) =>
  JSON.parse((await run(["analyze", ...args, "--curing-rate", "1", "--json"], { cwd })).stdout);

test("finds a folder of parts and inherits the plan in force, unless --plan names another", async () => {
  const cwd = scratch({
    "inputs/plan-in-force.csv": "node,budget\na,9\n",
    "inputs/d/adjacency.csv/day=1/0.csv": week(1),
    "inputs/d/adjacency.csv/day=2/0.csv": week(3),
    "inputs/d/adjacency.csv/_temporary/0.csv": week(100),
    "small.csv": "node,budget\na,1\n",
  });
  const result = await analyze(cwd, "inputs/d", "--periods-column", "day");
  expect(result.inputs.map(({ name }) => name)).toEqual(["adjacency.csv/", "plan-in-force.csv"]);
  expect([result.baseline.r0, result.planInForce.isEnough]).toEqual([expect.closeTo(2, 6), true]);
  const last = await analyze(cwd, "inputs/d", "--periods-column", "day", "--periods-last", "1", "--plan", "small.csv");
  expect([last.baseline.r0, last.planInForce.cost]).toEqual([expect.closeTo(3, 6), 1]);
  expect((await run(["inspect", "inputs/d"], { cwd })).stderr).toContain("parts may be missing");
});

test("takes the folder of parts itself, by its name or its marker, also to inspect it", async () => {
  const cwd = scratch({
    "adjacency/1.csv": week(1),
    "adjacency/2.csv": week(3),
    "spark/0.csv": week(5),
    "spark/_SUCCESS": "",
  });
  expect((await analyze(cwd, "spark")).baseline.r0).toBeCloseTo(5, 6);
  const { stdout } = await run(["inspect", "adjacency", "--periods-files"], { cwd });
  expect(stdout).toMatch(/parts +only reading +2 files/);
  expect(stdout).toMatch(/periods +declared +2 periods, "1" to "2"/);
});

test("takes a folder of any name for periods if told so, and else says which flag a warning asks for", async () => {
  const cwd = scratch({
    "march/1.csv": week(2),
    "march/2.csv": week(4),
    "adjacency/1.csv": week(2),
    "adjacency/2.csv": week(4),
  });
  expect((await analyze(cwd, "march", "--periods-files")).baseline.r0).toBeCloseTo(3, 6);
  const refused = await run(["analyze", "march"], { cwd });
  expect(refused.stderr).toContain("for periods with --periods-files");
  const { stdout } = await run(["analyze", "adjacency", "--curing-rate", "1", "--r0", "2"], { cwd });
  expect(stdout).toMatch(/As flags of analyze:.*"periods.files" is --periods-files;/);
  expect(stdout.split("\n")[2]).toMatch(/^Read the \d warnings? below/);
  expect(stdout).not.toContain("Scale");
});

test("prefers a file to a folder, and takes no folder of datasets for parts", async () => {
  const cwd = scratch({
    "both/adjacency.csv": week(2),
    "both/adjacency/0.csv": week(7),
    "nested/adjacency/x/adjacency.csv": week(2),
    "two/adjacency/0.csv": week(1),
    "two/adjacency.csv/0.csv": week(1),
  });
  expect((await analyze(cwd, "both")).baseline.r0).toBeCloseTo(2, 6);
  expect((await run(["analyze", "nested"], { cwd })).stderr).toContain("holds no file named adjacency.*");
  expect((await run(["analyze", "two"], { cwd })).stderr).toContain("several adjacency folders");
});
