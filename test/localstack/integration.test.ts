import { afterAll, beforeAll } from "vitest";
import { type Emulator, givenEmulator, startLocalStack } from "../../scripts/emulators/emulators.ts";
import { runOn } from "../integration/support.ts";

let emulator: Emulator;
beforeAll(async () => {
  emulator = givenEmulator() ?? (await startLocalStack());
});
afterAll(() => emulator?.stop());

runOn(() => emulator);
await import("../exhaustive/integration/datasets.test.ts");
await import("../exhaustive/integration/races.test.ts");
await import("../exhaustive/integration/faults.test.ts");
await import("../integration/sweep.test.ts");
await import("../integration/commands.test.ts");
await import("../exhaustive/integration/submit-failures.test.ts");
await import("../integration/event-bus.test.ts");
await import("../exhaustive/integration/claim.test.ts");
await import("../exhaustive/integration/retention.test.ts");
await import("../exhaustive/integration/refused-events.test.ts");
await import("../exhaustive/integration/overflow.test.ts");
await import("../exhaustive/integration/parts.test.ts");
await import("../exhaustive/integration/submit-parts.test.ts");
await import("../exhaustive/integration/every-call.test.ts");
await import("../exhaustive/integration/sizes.test.ts");
