import type { Stage } from "../shared/pipeline/job.ts";
import { isInteractive } from "./colour.ts";

const ACTIVITIES: Record<Stage, string> = {
  reading: "Reading the files",
  spectrum: "Finding the growth rate and R0",
  "single-node": "Ranking single nodes",
  "many-node": "Planning over many nodes",
  alternatives: "Weighing the alternatives",
  certificate: "Checking the certificate",
  equilibrium: "Finding the endemic state",
  simulation: "Simulating",
  periods: "Trying the periods",
  writing: "Writing the results",
};

const ERASE_LINE = "\r\u001b[K";

/**
 * Times the stages and, on a terminal, names the current one on a line that is erased at the end.
 * The line is drawn at once, since no timer can fire while a stage computes.
 */
export class Progress {
  readonly #stream: Pick<NodeJS.WriteStream, "isTTY" | "write">;
  readonly #seconds: Record<string, number> = {};
  #stage = "start-up";
  #since = 0;

  constructor(stream: Pick<NodeJS.WriteStream, "isTTY" | "write">) {
    this.#stream = stream;
  }

  begin(stage: Stage): void {
    this.#lap();
    this.#stage = stage;
    this.#draw(`${ACTIVITIES[stage]}…${this.#since >= 1 ? ` (${Math.round(this.#since)} s so far)` : ""}`);
  }

  /** Returns the seconds per stage, which add up to the age of the process. */
  end(): Record<string, number> {
    this.#lap();
    this.#draw("");
    return this.#seconds;
  }

  #lap(): void {
    const now = process.uptime();
    this.#seconds[this.#stage] = Number(((this.#seconds[this.#stage] ?? 0) + now - this.#since).toFixed(3));
    this.#since = now;
  }

  #draw(line: string): void {
    if (isInteractive(this.#stream)) this.#stream.write(ERASE_LINE + line);
  }
}
