import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { writeOutputFolder } from "../../cli/output-folder.ts";
import { run, scratch } from "./run-command.ts";

const PAPER = resolve("examples/inputs/paper");
const FILES = ["nodes.csv", "report.html", "result.json", "trajectories.csv", "trajectories.json"];
const PAIR = "source,target,weight\na,b,2\nb,a,2\n";
const json = async (args, options) => JSON.parse((await run(["analyze", ...args, "--json"], options)).stdout);

describe("output", () => {
  it("prints the verdict, the ranking and where the files are, in plain text on a pipe", async () => {
    const cwd = scratch();
    const { status, stdout, stderr } = await run(["analyze", PAPER], { cwd });
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(/^One node is enough\nTreat node 5 \(New York City\)/);
    expect(stdout).toContain("(proved the best single node)");
    expect(stdout).toMatch(/2 +2\.4304 +2\.4304 +8\n/);
    expect(readdirSync(join(cwd, stdout.match(/Report +(out\/\w+)\/report\.html/)[1])).sort()).toEqual(FILES);
  });

  it("gives the level of the worst-hit node where the mean hides it", async () => {
    const untreated = async (people) => {
      const cwd = scratch({
        "adjacency.csv": "from,to,rate\nward,ward,2\ntown,town,0.5\n",
        "curing.csv": `node,curing_rate,population\nward,1,10\ntown,1,${people}\n`,
      });
      return (await run(["analyze", "."], { cwd })).stdout.match(/^Untreated.*/m)[0];
    };
    expect(await untreated(990)).toMatch(/ 0\.5% infected in the long run; 50% infected at the worst-hit node$/);
    expect(await untreated(10)).toMatch(/ 25% infected in the long run$/);
  });

  it("prints exactly result.json with --json, and the stages on stderr with --timings", async () => {
    const cwd = scratch();
    const { stdout, stderr } = await run(["analyze", PAPER, "--out", "a/b", "--json", "--timings"], { cwd });
    expect(stdout).toBe(readFileSync(join(cwd, "a/b/result.json"), "utf8"));
    expect(JSON.parse(stderr)).toMatchObject({ reading: expect.any(Number), writing: expect.any(Number) });
  });

  it("prints the same result for less work with --json alone, which needs no simulation", async () => {
    const flags = ["analyze", PAPER, "--json", "--timings"];
    const [alone, written] = [await run(flags), await run([...flags, "--out", scratch()])];
    expect(alone.stdout).toBe(written.stdout);
    expect(JSON.parse(alone.stderr).work.products).toBeLessThan(JSON.parse(written.stderr).work.products);
  });

  it("writes nothing with --json alone, and the same result from anywhere", async () => {
    const cwd = scratch();
    expect(await json([PAPER], { cwd })).toEqual(await json(["adjacency.csv", "curing.csv"], { cwd: PAPER }));
    expect(readdirSync(cwd)).toEqual([]);
  });

  it("finishes when stdout is closed", async () => {
    const cwd = scratch();
    const { status, stderr } = await run(["analyze", PAPER, "--out", "."], {
      cwd,
      onStart: (child) => child.stdout.destroy(),
    });
    expect([status, stderr, readdirSync(cwd).sort()]).toEqual([0, "", FILES]);
  });

  it("lets no control character of an id reach the terminal, in results or in errors", async () => {
    const cwd = scratch({
      "links.csv": PAIR.replaceAll("a,", "a\u001b[2J\u202ez,"),
      "curing.csv": "node,curing_rate\nb,1\n",
    });
    const found = await run(["analyze", "links.csv", "--curing-rate", "1"], { cwd });
    const refused = await run(["analyze", "links.csv", "curing.csv"], { cwd });
    for (const text of [found.stdout, refused.stderr]) {
      expect(text).toContain("\\u001b[2J\\u202ez");
      expect(text.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
    }
  });
});

describe("--out", () => {
  it("leaves nothing of an earlier run, and everything else", async () => {
    const cwd = scratch({ "notes.txt": "mine" });
    await run(["analyze", PAPER, "--out", "."], { cwd });
    await run(["analyze", PAPER, "--out", ".", "--no-simulation"], { cwd });
    expect(readdirSync(cwd).sort()).toEqual(["nodes.csv", "notes.txt", "report.html", "result.json"]);
  });

  it("keeps the earlier run whole if writing fails", () => {
    const folder = scratch({ "result.json": "old", "nodes.csv": "old" });
    const failing = () => {
      throw new Error("disk full");
    };
    const files = [
      { name: "nodes.csv", chunks: () => [Buffer.from("new")] },
      { name: "result.json", chunks: failing },
    ];
    expect(() => writeOutputFolder(folder, files)).toThrow("disk full");
    expect(readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"))).toEqual(["old", "old"]);
  });

  it("never replaces an input, under whatever name", async () => {
    const curing = "node,curing_rate\na,1\nb,1\n";
    const cwd = scratch({ "links.csv": PAIR, "data/nodes.csv": curing });
    symlinkSync("data", join(cwd, "alias"));
    const { status, stderr } = await run(["analyze", "links.csv", "data/nodes.csv", "--out", "alias"], { cwd });
    expect([status, readFileSync(join(cwd, "data/nodes.csv"), "utf8")]).toEqual([2, curing]);
    expect(stderr).toContain("would replace the input data/nodes.csv");
  });
});

describe("a folder", () => {
  it("inherits from its nearest ancestor within inputs/, and says so", async () => {
    const cwd = scratch({
      "inputs/config.json": '{ "top": 7 }',
      "inputs/us/config.json": '{ "top": 1 }',
      "inputs/curing-rates.csv": "node,curing_rate\na,3\nb,1\n",
      "inputs/us/week/Adjacency.CSV": PAIR,
    });
    const { stdout, stderr } = await run(["analyze", "inputs/us/week", "--json"], { cwd });
    expect(JSON.parse(stdout)).toMatchObject({ settings: { top: 1 }, recommendation: { treatments: [{ node: "b" }] } });
    expect(stderr).toMatch(/inheriting .*curing-rates\.csv\n.*inheriting .*us\/config\.json/);
  });

  it("inherits nothing elsewhere, and points out settings that lie unused", async () => {
    const cwd = scratch({ "config.json": '{ "top": 1 }', "adjacency.csv": PAIR, "week/adjacency.csv": PAIR });
    expect((await json(["week", "--curing-rate", "1"], { cwd })).settings.top).toBe(10);
    expect((await run(["analyze", "adjacency.csv", "--curing-rate", "1"], { cwd })).stderr).toContain(
      "config.json is not used",
    );
  });

  it("takes flags over its config.json", async () => {
    const config = JSON.stringify({ curingRate: 5, infectionScale: 9, transpose: true, simulation: { samples: 3 } });
    const cwd = scratch({ "adjacency.csv": PAIR, "config.json": config });
    const { settings } = await json([".", "--r0", "2", "--no-transpose", "--horizon", "4"], { cwd });
    expect(settings).toMatchObject({ curingRate: 5, r0: 2, transpose: false, simulation: { samples: 3, horizon: 4 } });
  });
});

it.each([
  [["missing.csv"], "no such file"],
  [["empty"], "no file named adjacency.*"],
  [["twins"], "adjacency.csv, adjacency.tsv"],
  [["bad.csv", "--curing-rate", "1"], "-2"],
  [[PAPER, "--config", "missing.json"], "missing.json"],
  [[PAPER, "--out", "bad.csv/results"], "is not a folder"],
  [[PAPER, "--top", "0"], "--top"],
  [[PAPER, "--r0", "2", "--infection-scale", "2"], "cannot be used with"],
  [[PAPER, "--horizon", "5", "--no-simulation"], "cannot be used with"],
  [[PAPER, "--curing-rat", "1"], "Did you mean --curing-rate"],
])("refuses %j with status 2, no trace and no files", async (args, phrase) => {
  const cwd = scratch({ "bad.csv": PAIR.replace("2", "-2"), "twins/adjacency.csv": PAIR, "twins/adjacency.tsv": PAIR });
  mkdirSync(join(cwd, "empty"));
  const { status, stdout, stderr } = await run(["analyze", ...args], { cwd });
  expect([status, stdout, readdirSync(cwd).sort()]).toEqual([2, "", ["bad.csv", "empty", "twins"]]);
  expect(stderr).toContain(phrase);
  expect(stderr).not.toMatch(/^\s+at /m);
});

it("gives the flag for a setting that an error asks for", async () => {
  const { status, stderr } = await run(["analyze", "links.csv"], {
    cwd: scratch({ "links.csv": "from,to\na,b\nb,a\n" }),
  });
  expect([status, stderr]).toEqual([2, expect.stringContaining('"curingRate" is --curing-rate <rate>')]);
});
