import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../shared/input/input-error.ts";
import { runJob } from "../../shared/pipeline/job.ts";
import { ENGINE_VERSION } from "../../shared/schema/version.ts";
import { CASES } from "./cases.ts";

export const RECORDING = new URL("recording.json", import.meta.url);

/** The last digit of Math.exp and its like may differ between these. */
const PLATFORM = `Node ${Number.parseInt(process.versions.node, 10)} on ${process.platform}-${process.arch}`;

export async function recordOutputs() {
  const cases = {};
  for (const [name, files] of Object.entries(CASES)) cases[name] = await recordCase(files);
  return { engineVersion: ENGINE_VERSION, platform: PLATFORM, cases };
}

async function recordCase({ adjacency, curing, settings }) {
  const file = (name, text) =>
    text && {
      name,
      async *open() {
        yield Buffer.from(text);
      },
    };
  try {
    const { result, files } = await runJob({
      adjacency: file("adjacency.csv", adjacency),
      curing: file("curing.csv", curing),
      config: file("config.json", JSON.stringify(settings)),
    });
    const { verdict, baseline, multiInput, recommendation, notices } = result;
    return {
      answer: [verdict, ...notices.map(({ code }) => code)],
      figures: [baseline.growthRate, baseline.endemicMean, multiInput?.minimumCost ?? 0, recommendation?.cost ?? 0],
      sha256: Object.fromEntries(files.map(({ name, chunks }) => [name, digestOf(chunks())])),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { answer: [error.code], figures: [], sha256: {} };
  }
}

/** Leaves out the version itself, so that raising it does not count as a change of the outputs. */
function digestOf(chunks) {
  const text = Array.from(chunks, (chunk) => Buffer.from(chunk).toString("latin1")).join("");
  return createHash("sha256").update(text.replaceAll(ENGINE_VERSION, "")).digest("hex");
}

/** The recorded cases that differ now: in any byte on the recording's platform, and beyond rounding on another. */
export function changedCases(before, now) {
  const isClose = (a, b) => Math.abs(a - b) <= 1e-6 * Math.max(Math.abs(a), Math.abs(b)) + 1e-12;
  const isSame = (a, b) =>
    before.platform === now.platform
      ? isDeepStrictEqual(a.sha256, b.sha256) && isDeepStrictEqual(a.answer, b.answer)
      : isDeepStrictEqual(a.answer, b.answer) && a.figures.every((figure, i) => isClose(figure, b.figures[i]));
  return Object.keys(before.cases).filter((name) => !now.cases[name] || !isSame(before.cases[name], now.cases[name]));
}

/** Why the new recording may not replace the old one; undefined if it may. */
export function objection(before, now) {
  const changed = changedCases(before, now);
  if (before.engineVersion === now.engineVersion) {
    if (changed.length === 0) return undefined;
    return (
      `The outputs have changed under ENGINE_VERSION ${now.engineVersion}, for: ${changed.join("; ")}. ` +
      'Stored runs would never be redone. Raise it in shared/schema/version.ts, then run "npm run golden".'
    );
  }
  if (changed.length > 0 || Object.keys(now.cases).some((name) => !before.cases[name])) return undefined;
  return (
    `ENGINE_VERSION went from ${before.engineVersion} to ${now.engineVersion}, but no output has changed, so every ` +
    "user's datasets would be analysed again for nothing. Undo that, or add a case that shows the change."
  );
}
