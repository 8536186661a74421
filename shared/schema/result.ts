import * as z from "zod";
import { noticeSchema } from "./notice.ts";
import { settingsSchema } from "./settings.ts";
import { SCHEMA_VERSION } from "./version.ts";

export const verdictSchema = z
  .enum(["stable", "single-node", "multi-node", "insufficient"])
  .describe(
    "stable: no treatment is needed; single-node: one node is enough within the limits; " +
      "multi-node: only several are; insufficient: no plan that was found within the limits is",
  );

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
  laplacianCondition: z
    .boolean()
    .nullable()
    .describe("Whether the paper's test passes this node; null if directed, or for a target"),
});

const minimumCost = z.number().min(0).describe("The cost at which the requirement is only just missed");
const endemicMean = z
  .number()
  .min(0)
  .describe("The long-run infected share of the inside nodes, weighted by population if given");
const headroom = z
  .number()
  .nullable()
  .optional()
  .describe(
    "The share by which all transmission may rise before the target is missed or, without one, the infection returns; null if that is so now, or never",
  );

const planSchema = z.object({
  minimumCost,
  treatedNodes,
  treatments: z.array(z.object({ ...nodeNameShape, minimumBudget })).describe(TREATMENTS),
});

// Results of earlier engines must still parse, so every field that they lack is optional. This engine writes them all.
const recommendationSchema = z.object({
  goal: z
    .enum(["cheapest-node", "cheapest-plan", "fastest-decay", "least-infection"])
    .optional()
    .describe("What it is the best at. The first two add the margin; the last two spend a fixed sum"),
  provedBest: z
    .boolean()
    .optional()
    .describe("Whether no plan within the limits does better at the goal; otherwise it is the best found"),
  bound: z
    .number()
    .nullable()
    .optional()
    .describe(
      "What no plan within the limits gets below: by the goal, a minimum cost, a growth rate or an endemic mean; null if unknown",
    ),
  treatedNodes,
  treatments: z
    .array(z.object({ ...nodeNameShape, budget: z.number().min(0).describe("To add to the node's curing rate") }))
    .describe(TREATMENTS),
  cost: z.number().min(0).describe("Of every treatment, listed or not"),
  minimumCost: minimumCost
    .nullable()
    .optional()
    .describe("The least cost found to be enough within the caps and maxNodes, with no margin; null if insufficient"),
  growthRate: z
    .number()
    .describe("Under this treatment; below −decayRate unless the verdict is insufficient or there is a target"),
  endsInfection: z
    .boolean()
    .optional()
    .describe("Whether a certificate proves that the infection ends; never on an open network"),
  endemicMean: endemicMean.optional().describe("What stays infected under it; 0 if it ends the infection"),
  headroom,
});

const shortfallSchema = z.object({
  limit: z.enum(["maxBudget", "maxNodes", "maxCost"]).describe("The first, in this order, that rules out every plan"),
  proved: z.boolean().describe("False if no set of maxNodes nodes was found to be enough, but one may exist"),
  minimumCost: minimumCost.describe("Of the cheapest plan that is enough without that limit and those after it"),
  treatedNodes: treatedNodes.describe("How many nodes that plan treats"),
});

const alternativesSchema = z.object({
  bestSingleNodes: z
    .array(z.object({ ...nodeNameShape, endemicMean }))
    .describe("The `top` nodes that leave least infection when treated alone: at the cap, or kept free of infection"),
  fewestNodes: planSchema
    .extend({ atLeast: z.int().min(0).describe("No smaller set of nodes is enough; this is proved") })
    .nullable()
    .describe("The smallest set found that is enough; null if the caps allow none, or the search was cut short"),
  costByNodes: z.array(z.object({ treatedNodes, minimumCost })).describe("From the fewest nodes to the cheapest plan"),
  evenCost: minimumCost.nullable().describe("Of the least equal rise at every node; null if a cap forbids it"),
  costByLevel: z
    .array(z.object({ endemicMean, minimumCost }))
    .optional()
    .describe(
      "Given with a target: by falling level, the cheapest plan found that holds it within the caps, without headroom",
    ),
});

const calibrationSchema = z.object({
  worstError: z
    .number()
    .min(0)
    .describe("The largest difference between an inside node's fitted level and its prevalence"),
  worstNode: z.string().describe("The id of that node"),
  meanError: z.number().min(0).describe("The mean of those differences, in which all inside nodes weigh the same"),
});

export const planInForceSchema = z.object({
  isEnough: z
    .boolean()
    .describe("With the headroom and decayRate asked for; the other figures are at the rates as given"),
  treatedNodes: z.int().min(0),
  cost: z.number().min(0),
  growthRate: z.number(),
  endemicMean,
  headroom: headroom.unwrap(),
});

const periodsSchema = z.object({
  plannedFor: z.string().nullable().describe("The worst period's label; null for the mean"),
  list: z.array(
    z.object({
      period: z.string(),
      r0: z.number().min(0).nullable().describe("Untreated; null if infinite"),
      growthRate: z.number().describe("Untreated"),
      treatedGrowthRate: z.number().describe("Under the recommendation and any plan in force"),
      isEnough: z.boolean().describe("Whether they would be enough if this period lasted"),
      headroom,
    }),
  ),
  enoughIn: z.int().min(0).describe("How many periods they are enough in"),
  growthRateInOrder: z
    .number()
    .nullable()
    .describe("Under them, through the periods in turn, repeated; null unless countedOver is set"),
});

export const resultSchema = z.object({
  schemaVersion: z.literal(SCHEMA_VERSION),
  verdict: verdictSchema,
  summary: z.string().describe("The answer on one line, for people; its wording may change"),
  endsInfection: z
    .boolean()
    .optional()
    .describe(
      "Whether a certificate proves that the infection ends: under the recommendation or, if stable, by itself",
    ),
  headroom,
  targetLevel: z
    .number()
    .min(0)
    .nullable()
    .optional()
    .describe("The mean level that is enough, set or by default; null if the infection must end and none was set"),
  network: z.object({
    nodes: z.int().min(1),
    links: z.int().min(0).describe("Self-loops included; an undirected link counts once"),
    directed: z.boolean(),
    infectionScale: z.number().positive().describe("The factor applied to all transmission"),
    open: z.boolean().optional().describe("Whether outside nodes infect it, so that no plan can end the infection"),
  }),
  baseline: z
    .object({
      growthRate: z
        .number()
        .describe("On a closed network, the infection dies out exponentially exactly when this is below zero"),
      r0: z.number().min(0).nullable().describe("Null if infinite"),
      endemicMean,
      highestLevel: z.number().min(0).optional().describe("The long-run infected share at the worst-hit inside node"),
      localMean: z
        .number()
        .min(0)
        .nullable()
        .optional()
        .describe("What would remain of it if the outside nodes were free of infection; null without them"),
    })
    .describe("The network without treatment"),
  calibration: calibrationSchema
    .nullable()
    .optional()
    .describe("How well the fitted model gives the prevalence; null without calibrate"),
  planInForce: planInForceSchema
    .nullable()
    .optional()
    .describe(
      "What the plan in force does by itself; null without one. With one, all plans below are what to add to it",
    ),
  singleInput: z.object({
    candidates: z
      .array(candidateSchema)
      .describe("The `top` cheapest nodes that work alone within their caps, ties in input order"),
  }),
  multiInput: planSchema
    .nullable()
    .describe("The cheapest plan within the caps, whatever maxNodes and maxCost say; null if stable or there is none"),
  recommendation: recommendationSchema.nullable().describe("The best plan within every limit; null if stable"),
  shortfall: shortfallSchema.nullable().optional().describe("Why the verdict is insufficient; otherwise null"),
  alternatives: alternativesSchema
    .nullable()
    .optional()
    .describe(
      "Other choices within the caps; null if switched off or, without a target, if stable or a node works alone",
    ),
  periods: periodsSchema
    .nullable()
    .optional()
    .describe("The plan tried on each period of a feed; null without periods"),
  notices: z.array(noticeSchema),
  // Not strict, so that this version can read the results of a later one.
  settings: z.object(settingsSchema.shape).describe("With their defaults filled in"),
  inputs: z.array(
    z.object({
      role: z.enum(["adjacency", "curing", "config", "plan"]),
      name: z.string(),
      sha256: z.string().describe("Of the stored bytes, in hexadecimal"),
    }),
  ),
  engineVersion: z.string(),
});

/** The content of result.json. */
export type Result = z.infer<typeof resultSchema>;
export type Verdict = z.infer<typeof verdictSchema>;
export type Recommendation = z.infer<typeof recommendationSchema>;
export type Shortfall = z.infer<typeof shortfallSchema>;
export type Alternatives = z.infer<typeof alternativesSchema>;
export type Calibration = z.infer<typeof calibrationSchema>;
export type PlanInForce = z.infer<typeof planInForceSchema>;
export type Periods = z.infer<typeof periodsSchema>;
