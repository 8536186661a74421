import * as z from "zod";

/** The settings that say what the weights are, and what is known of the infection. Defaults would change `Settings`. */
export const modelSettings = {
  weights: z
    .enum(["rates", "commuters", "visits", "time-shares", "transfers"])
    .default("rates")
    .describe(
      "What a weight is. rates: an infection rate; commuters: residents of the source who are infected at the target; " +
        "visits: such residents, who also infect there; time-shares: the share of their time that they spend there; " +
        "transfers: hosts that move there",
    ),
  awayShare: z.number().min(0).max(1).default(0.5).describe("The share of time that a commuter or visitor spends away"),
  countedOver: z
    .number()
    .positive()
    .optional()
    .describe(
      "The time, in the unit of the rates, over which transfers were counted, 1 by default; with periods, the length of one",
    ),
  outside: z
    .array(z.union([z.string(), z.number()]))
    .optional()
    .describe("The ids of nodes that cannot be treated, and whose level is held at their prevalence"),
  calibrate: z.boolean().optional().describe("Whether to fit the transmission rates to the prevalence"),
  targetLevel: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe("The long-run infected share that is enough; on an open network, half the untreated one by default"),
};
