import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { runExamples } from "../../docs/run-examples.ts";
import { wordsOf } from "../../output/scenarios.ts";

it("the tutorial's commands print the figures that it quotes, and its reports show what it says", async () => {
  const folder = await runExamples("docs/tutorial.md");
  const report = (name) => wordsOf(readFileSync(join(folder, "out", name, "report.html"), "utf8"));
  expect(report("cheapest")).toMatch(/lasts 1\.6 days, not 5.*Placed by latitude and longitude.*from 6\.17% to 4\.43%/);
  expect(report("five")).toMatch(/lasts 0\.56 days.*Fewer nodes cost more/);
  expect(report("half")).toMatch(/removes 60% .*The worst hit, before and after/);
});
