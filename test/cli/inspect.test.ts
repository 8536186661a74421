import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run, scratch } from "./run-command.ts";

const FILES = {
  "d/adjacency.csv": "day,s,c,to_s,to_c,trips\nMon,6,1,6,2,4\nTue,6,2,6,1,2\nWed,6,2,6,1,8\nMon,6,2,6,1,-1\n",
  "d/curing.csv": "geoid,pop,speed\n6001,10,0.5\n6002,30,0.25\n6003,5,1\n",
  "flows.csv": "from,to,wave_a,wave_b\n\u001b[2Ja,b,20,21\n",
};

test("shows the roles, grounds and counts of a folder, and writes the flags and choices as settings", async () => {
  const cwd = scratch(FILES);
  const flags = [
    "--source-column s,c --target-column 4,5 --id-widths 2,3 --unlinked drop --strict",
    "--where day=Mon --where day=Tue --where trips>=0 --node-column curingRate=speed --node-column cost=pop",
  ].flatMap((line) => line.split(" "));
  const { status, stdout } = await run(["inspect", "d", ...flags, "--config-out", "d/config.json"], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/role +- +source +source +target +target +weight\n +line 1 +day/);
  expect(stdout).toMatch(/weight +named +"trips"/);
  expect(stdout).toMatch(/rows left out +declared +2 of 4 rows/);
  expect(stdout).toContain("2 nodes, 2 directed links, and a total weight of 6 in 2 rows");
  expect(JSON.parse(readFileSync(join(cwd, "d/config.json"), "utf8"))).toMatchObject({
    columns: { source: ["s", "c"], target: ["to_s", "to_c"], weight: "trips" },
    where: { day: ["Mon", "Tue"], trips: { min: 0 } },
    nodeColumns: { id: "geoid", curingRate: "speed", cost: "pop", population: "pop" },
  });
  const analysed = await run(["analyze", "d", "--json"], { cwd });
  expect(JSON.parse(analysed.stdout).baseline.r0).toBeCloseTo(8, 6);
});

test("needs no curing rates, also beside a table of places", async () => {
  const cwd = scratch({ "links.csv": "a,b\n", "places.csv": "id,name,lat\na,Ash,50.5\nb,Elm,51.5\n" });
  const { status, stdout, stderr } = await run(["inspect", "links.csv", "places.csv"], { cwd });
  expect([status, stderr]).toEqual([0, expect.stringContaining("also needs curing rates")]);
  expect(stdout).toMatch(/role +id +label +latitude/);
});

test("shows a refused file too, as plain text, and never writes over an input", async () => {
  const cwd = scratch(FILES);
  const refused = await run(["inspect", "flows.csv"], { cwd });
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('"wave_a" (20)')]);
  expect(refused.stdout).toMatch(/role +source +target +- +-\n.*\n +line 2 +\\u001b\[2Ja +b +20 +21/);
  const { status } = await run(["inspect", "flows.csv", "--unweighted", "--config-out", "./flows.csv"], { cwd });
  expect([status, readFileSync(join(cwd, "flows.csv"), "utf8")]).toEqual([2, FILES["flows.csv"]]);
});
