import { existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Command } from "commander";
import { ROLE_FILE_NAMES } from "../../shared/input/file-roles.ts";
import { takeWork } from "../../shared/numerics/work.ts";
import { resultJson } from "../../shared/output/json-text.ts";
import { runJob } from "../../shared/pipeline/job.ts";
import type { Result } from "../../shared/schema/result.ts";
import type { SettingsInput } from "../../shared/schema/settings.ts";
import { type DatasetPaths, datasetFiles, findDatasetPaths, ignoredFiles } from "../dataset-folder.ts";
import { note, noteIgnored } from "../notes.ts";
import { checkOutputFolder, defaultOutputFolder, writeOutputFolder } from "../output-folder.ts";
import { printResult } from "../print-result.ts";
import { Progress } from "../progress.ts";
import { addSettingFlags } from "../setting-flags.ts";

interface AnalyzeOptions {
  readonly config?: string;
  readonly out?: string;
  readonly json?: boolean;
  readonly timings?: boolean;
}

const HELP = `
Examples:
  sis-control analyze adjacency.csv curing.csv --out results
  sis-control analyze my-dataset --decay-rate 0.05
  sis-control analyze flights.csv --curing-rate 0.2 --r0 1.5 --json`;

export function registerAnalyze(program: Command): void {
  const command = program
    .command("analyze")
    .description("analyse one network")
    .argument("<adjacency>", `a matrix or edge list, or a folder that holds ${ROLE_FILE_NAMES}`)
    .argument("[curing]", "the curing rates, unless --curing-rate gives one for all")
    .option("--config <file>", "settings, as in config.json")
    .option("--out <folder>", "where the files go (default: a folder of their own in out/)")
    .option("--json", "print result.json and nothing else; write files only with --out")
    .option("--timings", "print the seconds per stage and the counts of work on stderr, as one line of JSON")
    .addHelpText("after", HELP);
  const overrides = addSettingFlags(command);
  command.action((source: string, curing: string | undefined, options: AnalyzeOptions) =>
    analyze(locateInputs(source, { curing, config: options.config }), overrides, options),
  );
}

async function analyze(paths: DatasetPaths, overrides: SettingsInput, options: AnalyzeOptions): Promise<void> {
  if (options.out !== undefined) checkOutputFolder(options.out, Object.values(paths).filter(Boolean));
  const inputs = { ...datasetFiles(paths), overrides };
  const progress = new Progress(process.stderr);
  let result: Result;
  let folder = options.out;
  try {
    const resultOnly = options.json === true && folder === undefined;
    const documents = await runJob(inputs, (stage) => progress.begin(stage), { resultOnly });
    result = documents.result;
    if (!options.json) folder ??= defaultOutputFolder(result);
    if (folder !== undefined) writeOutputFolder(folder, documents.files);
  } finally {
    const seconds = progress.end();
    if (options.timings) process.stderr.write(`${JSON.stringify({ ...seconds, work: takeWork() })}\n`);
  }
  if (options.json || folder === undefined) process.stdout.write(resultJson(result));
  else printResult(result, folder);
}

/** Also points out a file that is used without having been named, or that lies beside the input and is not used. */
function locateInputs(source: string, given: Partial<DatasetPaths>): DatasetPaths {
  if (!existsSync(source) || !statSync(source).isDirectory()) {
    const config = join(dirname(source), "config.json");
    if (given.config === undefined && existsSync(config))
      note(`${config} is not used; to use it, pass it as --config.`);
    return { adjacency: source, ...given };
  }
  const paths = findDatasetPaths(source, given);
  for (const role of ["curing", "config"] as const) {
    const path = paths[role];
    if (path && !given[role] && resolve(dirname(path)) !== resolve(source)) note(`inheriting ${path}`);
  }
  noteIgnored(ignoredFiles(source, paths));
  return paths;
}
