import { once } from "node:events";
import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import type { Snapshot } from "../shared/pipeline/input-tree.ts";
import { isOutOfMemory, limitFailure } from "../shared/pipeline/limit-failure.ts";
import type { RunOutcome } from "../shared/pipeline/outcome.ts";
import type { WorkerLimits } from "../shared/schema/status.ts";
import { ConflictError } from "../shared/storage/store.ts";
import type { Reply } from "./run-thread.ts";

export interface RunBounds {
  readonly limits: WorkerLimits;
  /** In milliseconds since the epoch. */
  readonly deadline: number;
}

export interface Runner {
  run(snapshot: Snapshot, bounds: RunBounds): Promise<RunOutcome>;
}

const CHECK_INTERVAL_MS = 20;
/** The share of the memory at which a run is stopped; the rest covers its growth between two checks. */
const STOP_AT = 0.9;
/**
 * A thread is ended after a run that leaves more than this share of the memory in use, so that one run's garbage never
 * counts against the next.
 */
const KEEP_BELOW = 0.25;

/**
 * Runs the analysis in a thread that can be stopped before Lambda ends the whole function without a word.
 * A timer in the same thread could not interrupt it, and a heap limit does not count typed arrays.
 */
export class GuardedRunner implements Runner {
  readonly #bucket: string;
  #thread: Worker | undefined;

  constructor(bucket: string) {
    this.#bucket = bucket;
  }

  async run(snapshot: Snapshot, { limits, deadline }: RunBounds): Promise<RunOutcome> {
    const usedShare = (): number => process.memoryUsage.rss() / (limits.memoryMb * 2 ** 20);
    const exceeded = new AbortController();
    const watch = setInterval(() => {
      if (usedShare() > STOP_AT) exceeded.abort("out-of-memory");
      else if (Date.now() > deadline) exceeded.abort("out-of-time");
    }, CHECK_INTERVAL_MS);

    let reply: Reply | undefined;
    try {
      this.#thread ??= this.#start();
      this.#thread.postMessage(snapshot);
      [reply] = (await once(this.#thread, "message", { signal: exceeded.signal })) as [Reply];
    } catch (error) {
      if (!exceeded.signal.aborted && !isOutOfMemory(error)) throw error;
      return { status: "failed", error: limitFailure(exceeded.signal.reason ?? "out-of-memory", limits) };
    } finally {
      clearInterval(watch);
      if (!reply || usedShare() > KEEP_BELOW) await this.#thread?.terminate();
    }

    if ("error" in reply) {
      throw Object.assign(reply.error.name === "ConflictError" ? new ConflictError("") : new Error(), reply.error);
    }
    const { outcome } = reply;
    // The thread does not know the function's limits, so its own report of a failed allocation is worded again.
    const ranOut = outcome.status === "failed" && outcome.error.kind === "limit";
    return ranOut ? { status: "failed", error: limitFailure("out-of-memory", limits) } : outcome;
  }

  #start(): Worker {
    const entry = new URL(`./run-thread${extname(import.meta.url)}`, import.meta.url);
    const thread = new Worker(entry, { workerData: this.#bucket });
    const forget = (): void => {
      if (this.#thread === thread) this.#thread = undefined;
    };
    thread.on("error", forget).on("exit", forget).unref();
    return thread;
  }
}
