import { expect, test, vi } from "vitest";
import { analyzeNetwork } from "../shared/sis/analyze-network.ts";
import { optionsOf, shapedNetwork } from "./sis/shapes.ts";

vi.mock("node:os", async (original) => ({ ...(await original()), availableParallelism: () => 2 }));
// This worker claims the first task that it is offered, and ends without a reply or an error.
vi.mock("node:worker_threads", async (original) => {
  const threads = await original<typeof import("node:worker_threads")>();
  class Worker extends threads.Worker {
    constructor() {
      super("require('node:worker_threads').parentPort.on('message', () => process.exit(7))", { eval: true });
    }
    override postMessage(request: { claim?: Int32Array }) {
      if (!request.claim) return;
      request.claim[0] = 1;
      super.postMessage(request);
    }
  }
  return { ...threads, Worker };
});

test("a second thread that ends during a task is an error, and not an endless wait", async () => {
  const analysis = analyzeNetwork(shapedNetwork("well mixed", 40_000), optionsOf({ r0: 1.5 }));
  await expect(analysis).rejects.toThrow("The second thread ended with code 7");
});
