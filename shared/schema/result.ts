import * as z from "zod";
import { noticeSchema } from "./notice.ts";
import { settingsSchema } from "./settings.ts";
import { SCHEMA_VERSION } from "./version.ts";

export const verdictSchema = z
  .enum(["stable", "single-node", "multi-node", "insufficient"])
  .describe("stable: no treatment is needed; single-node: one node is enough; multi-node: no single node is enough");

/** The fields that name a node. */
export const nodeNameShape = {
  node: z.string().describe("The id, exactly as read"),
  label: z.string().optional().describe("From the curing file, where it gives one"),
};

const minimumBudget = z.number().min(0).describe("The extra curing rate at which the requirement is only just missed");
const treatedNodes = z.int().min(0).describe("How many nodes are treated; more than are listed if the list is cut");
const TREATMENTS = "Dearest first, ties in input order. A very long list is cut; nodes.csv holds every node";

const candidateSchema = z.object({
  ...nodeNameShape,
  minimumBudget,
  cost: z.number().min(0).describe("The minimum budget times the node's cost per unit"),
  laplacianCondition: z.boolean().nullable().describe("Whether the paper's test passes this node; null if directed"),
});

export const resultSchema = z.object({
  schemaVersion: z.literal(SCHEMA_VERSION),
  verdict: verdictSchema,
  summary: z.string().describe("The answer on one line, for people; its wording may change"),
  network: z.object({
    nodes: z.int().min(1),
    links: z.int().min(0).describe("Self-loops included; an undirected link counts once"),
    directed: z.boolean(),
    infectionScale: z.number().positive().describe("The factor applied to every infection rate"),
  }),
  baseline: z
    .object({
      growthRate: z.number().describe("The infection dies out exponentially exactly when this is below zero"),
      r0: z.number().min(0).nullable().describe("Null if infinite"),
      endemicMean: z.number().min(0).describe("The long-run infected share, weighted by population if given"),
    })
    .describe("The network without treatment"),
  singleInput: z.object({
    candidates: z.array(candidateSchema).describe("The `top` cheapest nodes that work alone, ties in input order"),
  }),
  multiInput: z
    .object({
      minimumCost: z.number().min(0),
      treatedNodes,
      treatments: z.array(z.object({ ...nodeNameShape, minimumBudget })).describe(TREATMENTS),
    })
    .nullable()
    .describe("The cheapest plan over any nodes; null if stable"),
  recommendation: z
    .object({
      treatedNodes,
      treatments: z
        .array(z.object({ ...nodeNameShape, budget: z.number().min(0).describe("To add to the node's curing rate") }))
        .describe(TREATMENTS),
      cost: z.number().min(0).describe("Of every treatment, listed or not"),
      growthRate: z.number().describe("Under this treatment; below −decayRate"),
    })
    .nullable()
    .describe("The best single node, else the cheapest plan, with the margin; null if stable"),
  notices: z.array(noticeSchema),
  // Not strict, so that this version can read the results of a later one.
  settings: z.object(settingsSchema.shape).describe("With their defaults filled in"),
  inputs: z.array(
    z.object({
      role: z.enum(["adjacency", "curing", "config"]),
      name: z.string(),
      sha256: z.string().describe("Of the stored bytes, in hexadecimal"),
    }),
  ),
  engineVersion: z.string(),
});

/** The content of result.json. */
export type Result = z.infer<typeof resultSchema>;
export type Verdict = z.infer<typeof verdictSchema>;
