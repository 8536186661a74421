import * as z from "zod";
import { nodeNameShape } from "./result.ts";
import { SCHEMA_VERSION } from "./version.ts";

const runSchema = z.object({
  mean: z.array(z.number()).describe("The infected share of all nodes at each time, weighted by population if given"),
  nodes: z
    .array(z.object({ ...nodeNameShape, values: z.array(z.number()).describe("The infected share at each time") }))
    .describe("The nodes asked for, or all of a small network, or a bounded choice of treated and worst-hit ones"),
});

export const trajectoriesSchema = z.object({
  schemaVersion: z.literal(SCHEMA_VERSION),
  times: z.array(z.number()).describe("From zero to the horizon, in the time unit of the rates"),
  uncontrolled: runSchema.describe("Without treatment"),
  controlled: runSchema.nullable().describe("Under the recommendation, whether or not it is enough; null if stable"),
});

/** The content of trajectories.json. */
export type Trajectories = z.infer<typeof trajectoriesSchema>;
