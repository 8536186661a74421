import { expect, test, vi } from "vitest";
import { analyzeNetwork } from "../../shared/sis/analyze-network.ts";
import { expectValidCertificate } from "./expectations.ts";
import { optionsOf, shapedNetwork } from "./shapes.ts";

// As on a network too dense to factor, there is no barrier method; and sweeps crawl round a long ring.
vi.mock("../../shared/sis/control/plan/barrier.ts", () => ({ centralPath: () => [] }));

test("a plan whose search does not converge is still safe, and says that it may not be the cheapest", async () => {
  const network = shapedNetwork("uneven one-way ring", 3000);
  const analysis = await analyzeNetwork(network, optionsOf({ r0: 1.3 }));
  expect(analysis.verdict).toBe("multi-node");
  expect(analysis.notices.map(({ code }) => code)).toContain("plan-not-proven-cheapest");
  expectValidCertificate(network, analysis);
});
