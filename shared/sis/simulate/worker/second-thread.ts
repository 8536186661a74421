import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { ConvergenceError } from "../../../numerics/convergence-error.ts";
import { helpToMultiply } from "../../../numerics/sparse/joint-product.ts";
import type { SparseMatrix } from "../../../numerics/sparse/matrix.ts";
import { packForTwoThreads } from "../../../numerics/sparse/product.ts";
import { sharedIndices } from "../../../numerics/vector.ts";
import { addWork } from "../../../numerics/work.ts";
import { labelMatrices, type WithMatrices } from "./known-matrices.ts";
import { claimed, type HelpRequest, perform, type TaskReply, type TaskRequest, type Tasks } from "./tasks.ts";

/** Work that was handed over. Calling it waits for the result. */
export type Pending<T> = () => Promise<T>;

/**
 * Offers tasks to a worker thread, which takes them in order. One that it has not begun when its result is asked for is
 * done on the spot. Rather than wait for one that it has begun, this thread takes the others, from the last. A
 * thread with nothing else to do takes parts of the other's products.
 */
export class SecondThread {
  readonly #worker?: Worker;
  readonly #waiting = new Map<number, (reply: TaskReply) => void>();
  readonly #matrices: SparseMatrix[] = [];
  readonly #offered: TaskRequest[] = [];
  /** By id, the outcomes of the tasks that this thread did. An error is thrown only when its result is asked for. */
  readonly #done = new Map<number, Promise<unknown>>();
  #nextId = 0;

  constructor(isWorthStarting: boolean) {
    if (!isWorthStarting || availableParallelism() < 2 || !import.meta.url) return;
    // A program that bundles this library has no such file, and does without.
    const script = new URL(`./analysis-worker.${import.meta.url.endsWith(".ts") ? "ts" : "js"}`, import.meta.url);
    if (!existsSync(script)) return;
    // The host's own flags, such as --input-type, would not suit the worker.
    this.#worker = new Worker(script, { execArgv: [] });
    this.#worker.on("message", (reply: TaskReply) => this.#answer(reply));
    const failAll = (error: Error): void => {
      for (const id of this.#waiting.keys()) this.#answer({ id, error, isConvergenceError: false });
    };
    this.#worker.on("error", failAll);
    this.#worker.on("exit", (code) => failAll(new Error(`The second thread ended with code ${code} during a task.`)));
  }

  /**
   * Names the matrices that tasks will use, before their first product. The idle worker helps with the products of the
   * inner links, on which this thread spends its time between tasks.
   */
  expect({ links, innerLinks }: Required<WithMatrices>): void {
    const worker = this.#worker;
    if (!worker) return;
    packForTwoThreads(links);
    packForTwoThreads(innerLinks, (helpWith) => worker.postMessage({ helpWith } satisfies HelpRequest));
  }

  start<Name extends keyof Tasks>(name: Name, ...args: Parameters<Tasks[Name]>): Pending<ReturnType<Tasks[Name]>> {
    type Result = ReturnType<Tasks[Name]>;
    const matrices = labelMatrices(args[0], this.#matrices);
    const request = { id: this.#nextId++, name, args, matrices, claim: sharedIndices(2) };
    const replied = new Promise<TaskReply>((resolve) => this.#waiting.set(request.id, resolve));
    this.#worker?.postMessage(request);
    this.#offered.push(request);
    return async () => {
      this.#take(request);
      const isUnderWay = (): boolean => !this.#done.has(request.id) && Atomics.load(request.claim, 1) === 0;
      while (isUnderWay() && this.#offered.length > 0) this.#take(this.#offered.pop() as TaskRequest);
      if (this.#done.has(request.id)) return this.#done.get(request.id) as Promise<Result>;
      const [{ packing }] = matrices;
      if (packing) await helpToMultiply(packing, 1, () => this.#waiting.has(request.id));
      const reply = await replied;
      if ("error" in reply) throw reply.isConvergenceError ? new ConvergenceError(reply.error.message) : reply.error;
      addWork(reply.work);
      return reply.result as Result;
    };
  }

  #answer(reply: TaskReply): void {
    this.#waiting.get(reply.id)?.(reply);
    this.#waiting.delete(reply.id);
  }

  #take(request: TaskRequest): void {
    if (!claimed(request)) return;
    const outcome = new Promise((resolve) => resolve(perform(request)));
    outcome.catch(() => {});
    this.#done.set(request.id, outcome);
  }

  async close(): Promise<void> {
    await this.#worker?.terminate();
  }
}
