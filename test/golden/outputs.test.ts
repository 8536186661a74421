// A run's id depends only on its inputs and ENGINE_VERSION, so the outputs and that version must change together.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { objection, RECORDING, recordOutputs } from "./recording.ts";

test("the outputs are those recorded for this ENGINE_VERSION", async () => {
  const recorded = JSON.parse(readFileSync(RECORDING, "utf8"));
  const now = await recordOutputs();
  expect(objection(recorded, now)).toBeUndefined();
  const outline = ({ engineVersion, cases }) => [engineVersion, ...Object.keys(cases)];
  expect(outline(recorded), 'Record the outputs with "npm run golden"').toEqual(outline(now));
});

const recording = ({ engineVersion = "1", platform = "here", figure = 1, bytes = "a", more = {} }) => ({
  engineVersion,
  platform,
  cases: { paper: { answer: ["stable"], figures: [figure], sha256: { "nodes.csv": bytes } }, ...more },
});

test.each([
  ["a byte alone", { bytes: "b" }, /outputs have changed.*paper/],
  ["the version alone", { engineVersion: "2" }, /no output has changed/],
  ["a figure on another platform", { platform: "there", figure: 1.001, bytes: "b" }, /outputs have changed/],
  ["a byte and the version", { engineVersion: "2", bytes: "b" }, /^none$/],
  ["the version, with a new case", { engineVersion: "2", more: { added: {} } }, /^none$/],
  ["the last digit on another platform", { platform: "there", figure: 1 + 1e-15, bytes: "b" }, /^none$/],
])("a change of %s is refused, or not, as it should be", (_, change, expected) => {
  expect(objection(recording({}), recording(change)) ?? "none").toMatch(expected);
});
