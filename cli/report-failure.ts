import { CommanderError } from "commander";
import { InputError } from "../shared/input/input-error.ts";
import { terminalSafeLines } from "../shared/output/terminal-text.ts";
import { paintFor } from "./colour.ts";
import { flagsLine } from "./setting-flags.ts";

/** Says on stderr what went wrong, and returns the exit status. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message. It also ends --help and --version by throwing.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  process.stderr.write(`${paintFor(process.stderr)("red", "error:")} ${terminalSafeLines(describe(error))}\n`);
  if (!(error instanceof InputError)) return 1;
  const flags = flagsLine(error.message);
  if (flags) process.stderr.write(`${paintFor(process.stderr)("dim", flags)}\n`);
  return 2;
}

/** A stack trace helps only where the fault is the program's own. */
function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const isBug = error instanceof TypeError || error instanceof RangeError || error instanceof ReferenceError;
  return (isBug && error.stack) || error.message || (error as NodeJS.ErrnoException).code || error.name;
}
