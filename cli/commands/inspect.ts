import { statSync, writeFileSync } from "node:fs";
import type { Command } from "commander";
import { InputError } from "../../shared/input/input-error.ts";
import { type Inspection, inspectInputs } from "../../shared/input/inspect.ts";
import { terminalSafe } from "../../shared/output/terminal-text.ts";
import { paintFor } from "../colour.ts";
import { type DatasetPaths, datasetFiles, INPUT_HELP, locateInputs } from "../dataset-folder.ts";
import { inspectionText } from "../inspection-text.ts";
import { note } from "../notes.ts";
import { addSettingFlags } from "../setting-flags.ts";

const HELP = `
Examples:
  sis-control inspect flows.parquet
  sis-control inspect my-dataset --config-out my-dataset/config.json
  sis-control inspect flights.csv airports.csv --curing-rate 0.2 --unlinked drop

Exit status: 0 if the files can be read, and 2 if they are refused.`;

export function registerInspect(program: Command): void {
  const command = program
    .command("inspect")
    .description("show how files are read, and why, without analysing them")
    .argument("<adjacency>", INPUT_HELP)
    .argument("[curing]", "the curing rates and other data by node")
    .option("--config <file>", "settings, as in config.json")
    .option("--config-out <file>", "write the settings given, and those that pin each choice")
    .addHelpText("after", HELP);
  const overrides = addSettingFlags(command);
  command.action(
    async (source: string, curing: string | undefined, options: { config?: string; configOut?: string }) => {
      const paths = locateInputs(source, { curing, config: options.config });
      const inspection = await inspectInputs({ ...datasetFiles(paths), overrides });
      process.stdout.write(inspectionText(inspection, paintFor(process.stdout)));
      if (options.configOut !== undefined) writeConfig(options.configOut, inspection, paths);
      if (inspection.refusal) throw inspection.refusal;
      if (inspection.lacksRates) note("an analysis also needs curing rates: from a curing file, or --curing-rate.");
    },
  );
}

function writeConfig(path: string, { pinned, logs, refusal }: Inspection, { adjacency, curing }: DatasetPaths): void {
  try {
    const [target, ...inputs] = [path, adjacency, curing].map(
      (each) => each && statSync(each, { bigint: true, throwIfNoEntry: false }),
    );
    if (target && inputs.some((input) => input && input.ino === target.ino && input.dev === target.dev))
      throw new Error("it is an input file");
    writeFileSync(path, `${JSON.stringify(pinned, null, 2)}\n`);
  } catch (error) {
    throw new InputError("bad-usage", `Cannot write --config-out ${path}: ${(error as Error).message}.`, {
      cause: error,
    });
  }
  const guessed = Object.values(logs).flatMap(({ choices }) =>
    [...choices].filter(([, { ground, pin }]) => pin && ground === "guessed"),
  );
  const caution =
    guessed.length > 0 ? ` It pins the guesses too, so check: ${guessed.map(([subject]) => subject).join(", ")}.` : "";
  const scope = refusal ? "the choices made before the refusal" : "these choices";
  process.stdout.write(`\nWrote the settings for ${scope} to ${terminalSafe(path)}.${caution}\n`);
}
