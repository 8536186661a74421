import { Command } from "commander";
import { describe, expect, it, vi } from "vitest";
import { paintFor } from "../../cli/colour.ts";
import { Progress } from "../../cli/progress.ts";
import { reportFailure } from "../../cli/report-failure.ts";
import { addSettingFlags } from "../../cli/setting-flags.ts";
import { InputError } from "../../shared/input/input-error.ts";
import { ConvergenceError } from "../../shared/numerics/convergence-error.ts";
import { run } from "./run-command.ts";

it.each([[[]], [["analyze"]], [["sweep"]], [["submit"]], [["schema"]]])(
  "%j has examples in its help",
  async (command) => {
    const { status, stdout } = await run([...command, "--help"]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/Examples?:\n +(\$ )?sis-control/);
  },
);

it.each([[[]], [["analyse"]], [["analyze"]], [["schema", "constructor"]]])("%j is bad usage", async (args) => {
  expect(await run(args)).toMatchObject({ status: 2, stdout: "" });
});

it.each([
  ["config", "curingRate"],
  ["result", "singleInput"],
  ["trajectories", "uncontrolled"],
  ["status", "lastSuccess"],
  ["event", "dataset"],
  ["index", "datasets"],
])("prints the JSON Schema of %s", async (name, key) => {
  const { stdout } = await run(["schema", name]);
  expect(JSON.parse(stdout).$schema).toContain("json-schema.org");
  expect(stdout).toContain(`"${key}": {`);
});

it("exits with 2 for bad input and 1 for anything else, with a trace only for a bug", () => {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const errors = [new InputError("x", "bad"), new ConvergenceError("stalled"), new TypeError("bug")];
  const statuses = errors.map(reportFailure);
  const traces = write.mock.calls.map(([text]) => /^\s+at /m.test(text));
  write.mockRestore();
  expect([statuses, traces]).toEqual([
    [2, 1, 1],
    [false, false, true],
  ]);
});

it.each([
  [true, {}, true],
  [false, {}, false],
  [true, { NO_COLOR: "1" }, false],
  [true, { NO_COLOR: "" }, true],
  [true, { TERM: "dumb" }, false],
  [false, { FORCE_COLOR: "1" }, true],
  [true, { FORCE_COLOR: "0" }, false],
  [true, { FORCE_COLOR: "1", NO_COLOR: "1" }, false],
])("colour with terminal=%s and %j is %s", (isTTY, env, coloured) => {
  expect(paintFor({ isTTY }, env)("red", "x") !== "x").toBe(coloured);
});

it("shows progress only on a terminal, and erases it", () => {
  vi.stubEnv("TERM", "xterm");
  const [terminal, pipe] = [true, false].map((isTTY) => {
    const written = [];
    const progress = new Progress({ isTTY, write: (text) => written.push(text) });
    progress.begin("reading");
    expect(Object.keys(progress.end())).toEqual(["start-up", "reading"]);
    return written;
  });
  vi.unstubAllEnvs();
  expect(terminal).toEqual([expect.stringContaining("Reading the files"), "\r\u001b[K"]);
  expect(pipe).toEqual([]);
});

describe("flags", () => {
  function parse(...args) {
    const command = new Command().exitOverride().configureOutput({ writeErr() {} });
    const settings = addSettingFlags(command);
    command.parse(args, { from: "user" });
    return settings;
  }

  it.each([
    ["", {}],
    ["--curing-rate 2.5e-9 --decay-rate 0 --top 3", { curingRate: 2.5e-9, decayRate: 0, top: 3 }],
    ["--source-column 2 --target-column to --unweighted", { columns: { source: 2, target: "to", weight: null } }],
    ["--transpose --delimiter tab --no-simulation", { transpose: true, delimiter: "\t", simulation: false }],
    ["--horizon 40 --initial .5", { simulation: { horizon: 40, initial: 0.5 } }],
    ["--max-budget 0 --max-nodes 5 --max-cost 1.5", { maxBudget: 0, maxNodes: 5, maxCost: 1.5 }],
    ["--headroom 0.2 --no-alternatives --time-unit day", { headroom: 0.2, alternatives: false, timeUnit: "day" }],
    ["--headroom 20% --margin 0.7%", { headroom: 0.2, margin: 0.007 }],
  ])("%j sets only what it names", (line, settings) => {
    expect(parse(...line.split(" ").filter(Boolean))).toEqual(settings);
  });

  const numeric = "curing-rate infection-scale r0 away-share decay-rate margin top horizon samples initial".split(" ");
  it.each([...numeric, "max-budget", "max-nodes", "max-cost", "headroom"])(
    "--%s takes nothing but a number in range",
    (name) => {
      for (const text of [
        "",
        " ",
        "abc",
        "1,5",
        "0x1",
        "1e999",
        "1e-999",
        "NaN",
        "Infinity",
        "1x",
        "-1",
        "%",
        "-1%",
        "1%%",
      ]) {
        expect(() => parse(`--${name}=${text}`), text).toThrow(`--${name}`);
      }
    },
  );

  it.each([
    ["--max-nodes=0", '"maxNodes" must be at least 1, not 0'],
    ["--max-nodes=2.5", '"maxNodes" must be a whole number, not 2.5'],
    ["--max-cost=0", '"maxCost" must be above 0, not 0'],
    ["--time-unit=7", 'such as "day"'],
  ])("%s is refused with the allowed values", (flag, words) => {
    expect(() => parse(flag)).toThrow(words);
  });

  it.each(["--top=1.5", "--samples=1", "--initial=2", "--margin=0", "--source-column=0", "--direction=up"])(
    "%s is refused",
    (flag) => {
      expect(() => parse(flag)).toThrow("is invalid");
    },
  );
});
