import type { Command } from "commander";
import type { SweepOptions } from "../run-sweep.ts";

const HELP = `
The folder or bucket holds inputs/<dataset>/adjacency.csv, and gets results/.
Exit status: 2 if a dataset's input is bad, 1 if one failed for another reason,
in both cases after all the others are done.

Examples:
  sis-control sweep my-bucket-folder
  sis-control sweep my-bucket-folder --watch
  sis-control sweep s3://my-bucket --event-bus default`;

export function registerSweep(program: Command): void {
  program
    .command("sweep")
    .description("bring every dataset under inputs/ up to date")
    .argument("<store>", "a folder, or s3://bucket")
    .option("--watch", "keep doing so, for a folder")
    .option("--event-bus <name>", "announce each finished run on this EventBridge bus (a name or an ARN), for a bucket")
    .addHelpText("after", HELP)
    .action(async (location: string, options: SweepOptions) => {
      const { runSweep } = await import("../run-sweep.ts");
      process.exitCode = await runSweep(location, options);
    });
}
