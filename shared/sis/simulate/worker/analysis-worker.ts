import { parentPort } from "node:worker_threads";
import { ConvergenceError } from "../../../numerics/convergence-error.ts";
import { helpToMultiply } from "../../../numerics/sparse/joint-product.ts";
import type { SparseMatrix } from "../../../numerics/sparse/matrix.ts";
import { takeWork } from "../../../numerics/work.ts";
import { withKnownMatrices } from "./known-matrices.ts";
import { claimed, type HelpRequest, perform, type TaskReply, type TaskRequest } from "./tasks.ts";

const matrices: SparseMatrix[] = [];

parentPort?.on("message", (request: TaskRequest | HelpRequest) => {
  if ("helpWith" in request) return void helpToMultiply(request.helpWith, 0, () => true);
  if (!claimed(request)) return;
  const [network, ...rest] = request.args;
  const args = [withKnownMatrices(network, request.matrices, matrices), ...rest] as const;
  parentPort?.postMessage(replyTo({ ...request, args }));
  Atomics.store(request.claim, 1, 1);
});

function replyTo(request: TaskRequest): TaskReply {
  try {
    return { id: request.id, result: perform(request), work: takeWork() };
  } catch (error) {
    return { id: request.id, error: error as Error, isConvergenceError: error instanceof ConvergenceError };
  }
}
