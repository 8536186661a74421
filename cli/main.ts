import { Command } from "commander";
import { terminalSafeLines } from "../shared/output/terminal-text.ts";
import { ENGINE_VERSION } from "../shared/schema/version.ts";
import { registerAnalyze } from "./commands/analyze.ts";
import { registerInspect } from "./commands/inspect.ts";
import { registerSchema } from "./commands/schema.ts";
import { registerSubmit } from "./commands/submit.ts";
import { registerSweep } from "./commands/sweep.ts";
import { reportFailure } from "./report-failure.ts";

const HELP = `
Examples:
  sis-control analyze adjacency.csv curing.csv --out results
  sis-control analyze flights.csv --curing-rate 0.2 --r0 1.5
  sis-control inspect flows.parquet --config-out config.json
  sis-control sweep my-bucket-folder --watch
  sis-control submit my-dataset s3://my-bucket/north --wait
  sis-control schema config

Exit status: 0 for a finished analysis whatever its verdict, 2 for bad input or
usage, 1 for anything else.`;

// A reader that stops early, as `head` does, is no reason to fail or to leave work half done.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    process.exitCode = stream === process.stdout ? reportFailure(error) : 1;
  });
}

const program = new Command("sis-control")
  .description("Finds where to treat, and how hard, to end an infection that persists on a network.")
  .version(ENGINE_VERSION)
  .addHelpText("after", HELP)
  .configureOutput({ outputError: (message, write) => write(terminalSafeLines(message)) })
  .showHelpAfterError("Add --help for the usage and examples.")
  .exitOverride();

registerAnalyze(program);
registerInspect(program);
registerSweep(program);
registerSubmit(program);
registerSchema(program);

program.parseAsync().catch((error: unknown) => {
  process.exitCode = reportFailure(error);
});
