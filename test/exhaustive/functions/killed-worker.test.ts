import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, test } from "vitest";
import { workerArguments } from "../../functions/invoke-worker.ts";
import { bed, useTestBed } from "../../integration/support.ts";
import { failAtEveryCall } from "../integration/fail-at-every-call.ts";

useTestBed();

test("the bundled worker may be killed at each call of a run", async () => {
  await failAtEveryCall(async (dataset, moment) => {
    const child = spawn(process.execPath, workerArguments([dataset]), { stdio: "ignore" });
    const exited = once(child, "exit");
    let count = 0;
    bed.intercept = async () => {
      if (count++ < moment) return undefined;
      child.kill("SIGKILL");
      await exited;
      return "server error";
    };
    expect((await exited)[1]).toBe("SIGKILL");
  });
}, 400_000);
