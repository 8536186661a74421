// The two promises, for each release in this folder: what it stored still opens, and what was written against it
// still runs. The folders are made by record.ts and are never edited. "npm run typecheck" compiles their programs.
import { readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import * as z from "zod";
import { awaitsAnnouncement } from "../../shared/pipeline/announce.ts";
import { takeSnapshot } from "../../shared/pipeline/input-tree.ts";
import { datasetOfStatus } from "../../shared/pipeline/keys.ts";
import { readStatus } from "../../shared/pipeline/status.ts";
import { readResult } from "../../shared/pipeline/stored-result.ts";
import { eventSchema } from "../../shared/schema/event.ts";
import { resultsIndexSchema } from "../../shared/schema/results-index.ts";
import { settingsSchema } from "../../shared/schema/settings.ts";
import { trajectoriesSchema } from "../../shared/schema/trajectories.ts";
import { ENGINE_VERSION } from "../../shared/schema/version.ts";
import { CLI, run } from "../integration/run-command.ts";
import { bed, drain, latest, outputTexts, readJson, sweep, useTestBed } from "../integration/support.ts";

const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));

describe.each(releases)("release %s", (version) => {
  const folder = join(import.meta.dirname, version);
  const recorded = (path) => JSON.parse(readFileSync(join(folder, path), "utf8"));
  const bucket = Object.fromEntries(
    readdirSync(join(folder, "bucket"), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => join(parentPath, name))
      .map((path) => [relative(join(folder, "bucket"), path).replaceAll(sep, "/"), readFileSync(path, "utf8")]),
  );
  const keysEndingIn = (name) => Object.keys(bucket).filter((key) => key.endsWith(`/${name}`));
  const stored = (key) => JSON.parse(bucket[key]);

  describe("left a bucket", () => {
    useTestBed();
    beforeEach(() => bed.put(bucket));
    const statuses = keysEndingIn("latest.json").map(stored);

    test("in which every document is read in full", async () => {
      expect(new Set(statuses.map(({ status }) => status))).toEqual(new Set(["succeeded", "failed", "waiting"]));
      for (const key of keysEndingIn("latest.json")) {
        const dataset = datasetOfStatus(key);
        const { status } = await readStatus(bed.store, dataset);
        expect(status, key).toMatchObject(stored(key));
        expect((await takeSnapshot(bed.store, dataset)).inputs, key).toEqual(status.inputs);
        expect(await awaitsAnnouncement(bed.store, status), key).toBe(false);
      }
      const verdicts = new Set();
      for (const key of keysEndingIn("result.json")) {
        const { result } = await readResult(bed.store, { outputs: { "result.json": key } });
        expect(result, key).toMatchObject(stored(key));
        verdicts.add(result.verdict);
      }
      expect([...verdicts]).toEqual(expect.arrayContaining(["stable", "single-node", "multi-node"]));
      const trajectories = keysEndingIn("trajectories.json").map(stored);
      expect(trajectoriesSchema.array().min(1).parse(trajectories)).toMatchObject(trajectories);
      expect(resultsIndexSchema.parse(stored("results/index.json"))).toMatchObject(stored("results/index.json"));
      expect(eventSchema.array().min(1).parse(recorded("events.json"))).toMatchObject(recorded("events.json"));
    });

    test("that a sweep brings up to date, with its runs and history kept", async () => {
      expect((await sweep()).queued).toBe(version === ENGINE_VERSION ? 0 : statuses.length);
      await drain();
      for (const key of Object.keys(bucket).filter((name) => /^inputs\/|\/[0-9a-f]{20}\//.test(name))) {
        expect((await bed.store.readText(key)).text, key).toBe(bucket[key]);
      }
      for (const before of statuses) {
        const after = await latest(before.dataset);
        expect(after).toMatchObject({ status: before.status, engineVersion: ENGINE_VERSION });
        if (before.status !== "succeeded") expect(after.lastSuccess).toEqual(before.lastSuccess);
        else if (version !== ENGINE_VERSION) expect(after.changes.previousRunId).toBe(before.runId);
      }
      expect((await sweep()).queued).toBe(0);
    });

    test("whose inputs give documents that the release's readers accept", async () => {
      const accepts = (name, document) => z.fromJSONSchema(recorded(`schemas/${name}.json`)).parse(document);
      const headings = (csv) => csv.slice(0, csv.search(/\r?\n/)).split(",");
      await bed.put(Object.fromEntries(keysEndingIn("latest.json").map((key) => [key, null])));
      await bed.put(Object.fromEntries(keysEndingIn("result.json").map((key) => [key, null])));
      await sweep();
      await drain();
      for (const before of statuses.filter(({ status }) => status !== "waiting")) {
        const after = accepts("status", await latest(before.dataset));
        expect([after.verdict, after.error?.code]).toEqual([before.verdict, before.error?.code]);
        if (before.status !== "succeeded") continue;
        const texts = await outputTexts(after.outputs);
        expect(Object.keys(texts)).toEqual(expect.arrayContaining(Object.keys(before.outputs)));
        accepts("result", JSON.parse(texts["result.json"]));
        if (texts["trajectories.json"]) accepts("trajectories", JSON.parse(texts["trajectories.json"]));
        for (const name of Object.keys(before.outputs).filter((each) => each.endsWith(".csv"))) {
          const old = headings(bucket[before.outputs[name]]);
          expect(headings(texts[name]).slice(0, old.length), name).toEqual(old);
        }
      }
      accepts("index", await readJson("results/index.json"));
      expect((await bed.events()).map((event) => accepts("event", event))).not.toEqual([]);
    });
  });

  async function runProgram(name, ...args) {
    const { code, stdout, stderr } = await run(process.execPath, [join(folder, "program", name), ...args]);
    expect(code, stderr).toBe(0);
    return stdout;
  }

  test("has a program for the library, which runs", () => runProgram("library.ts"));

  test("has a script for the command, which runs", () => runProgram("command.ts", CLI));

  test("has a CDK app, whose resources keep their stacks and logical ids", async () => {
    expect(JSON.parse(await runProgram("app.ts"))).toMatchObject(recorded("logical-ids.json"));
  });

  test("has settings that keep their names, choices and defaults", () => {
    const today = z.toJSONSchema(settingsSchema, { io: "input" }).properties;
    for (const [name, setting] of Object.entries(recorded("schemas/config.json").properties)) {
      expect(today[name], name).toBeDefined();
      expect(today[name].default, name).toEqual(setting.default);
      expect(today[name].enum ?? [], name).toEqual(expect.arrayContaining(setting.enum ?? []));
    }
  });
});
