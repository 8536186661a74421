import { readFileSync } from "node:fs";
import { join } from "node:path";
import { EventBridgeClient } from "@aws-sdk/client-eventbridge";
import { SQSClient } from "@aws-sdk/client-sqs";
import { afterAll, beforeAll, expect } from "vitest";
import { deployToEmulator } from "../../scripts/emulators/deploy.ts";
import { type Emulator, givenEmulator, startMiniStack } from "../../scripts/emulators/emulators.ts";
import { pointProcessAt } from "../../scripts/emulators/environment.ts";
import { createQueue, type QueueAddress, subscribeToRuns, takeAll } from "../../scripts/emulators/resources.ts";
import { eventSchema } from "../../shared/schema/event.ts";
import { S3Store } from "../../shared/storage/s3-store.ts";
import { textContent } from "../../shared/storage/store.ts";
import { PROJECT } from "../integration/run-command.ts";

export let emulator: Emulator;
export let bucket: string;
export let sweeperName: string;
export let store: S3Store;
let sqs: SQSClient;
let inbox: QueueAddress;
const events = [];

/** Deploys a stack for the tests of one file. */
export function useDeployedStack() {
  beforeAll(async () => {
    emulator = givenEmulator() ?? (await startMiniStack());
    pointProcessAt(emulator.endpoint);
    // A name of its own, so that an emulator that stays up can be used again.
    const stackName = `SisControlTest${Date.now()}`;
    const context = { stackName, schedule: "rate(1 minute)", deliveryDelaySeconds: "1" };
    ({ BucketName: bucket, SweeperName: sweeperName } = await deployToEmulator(emulator.endpoint, context));
    store = new S3Store(bucket);
    sqs = new SQSClient({ useQueueUrlAsEndpoint: false });
    inbox = await createQueue(sqs, `${stackName}-inbox`);
    await subscribeToRuns(new EventBridgeClient(), bucket, inbox);
  });
  afterAll(() => emulator?.stop());
}

export const projectFile = (path) => readFileSync(join(PROJECT, path), "utf8");
export const put = (key, text) => store.write(key, textContent(text, "text/plain"));
export const readJson = async (key) => JSON.parse((await store.readText(key))?.text ?? "null");
export const eventually = (probe) => expect.poll(probe, { timeout: 100_000, interval: 250 });

export async function statusOnce(dataset, expected) {
  await eventually(() => readJson(`results/${dataset}/latest.json`)).toMatchObject(expected);
  return readJson(`results/${dataset}/latest.json`);
}

export async function eventsOf(dataset) {
  events.push(...(await takeAll(sqs, inbox)).map((body) => eventSchema.parse(JSON.parse(body))));
  return events.filter(({ detail }) => detail.dataset === dataset);
}
