import type { CodeTable } from "./code-table.ts";

/** Caveats on the answer. The method has its own union of these codes, as it may not import this folder. */
export const ANALYSIS_NOTICES = {
  "alternatives-incomplete": {
    meaning: "A part of the alternatives is shorter or null, as it did not fit in its work.",
  },
  "at-threshold": { meaning: "The network, or a part of it, is at the epidemic threshold to within rounding." },
  "certificate-per-component": {
    meaning: "The certificate holds within each strongly connected component, which still proves stability.",
  },
  "default-max-cost": {
    meaning: "No plan is enough and maxCost is not set, so the recommendation is held to a default sum.",
  },
  "default-target-level": {
    meaning: "The network is open and targetLevel is not set, so the target is half the untreated level.",
  },
  "grows-in-order": {
    meaning: "Through the periods in turn the infection grows, although it ends in the one planned for.",
    warning: true,
  },
  "huge-dose": {
    meaning: "A node without a cap is to get over 20 times the largest curing rate, which can hardly be given.",
    warning: true,
  },
  "idle-plan": {
    meaning:
      "Even without the plan in force R0 is below 0.1, so the weights may not be in the units that it was made for.",
    warning: true,
  },
  "implausible-share": {
    meaning: "The headroom or the margin is so large that it was probably meant as a percentage.",
    warning: true,
  },
  "insufficient-not-proven": {
    meaning: "No plan that is enough was found within the limits, but one may exist.",
    warning: true,
  },
  "margin-raised": {
    meaning: "The recommendation exceeds the margin, which was too thin to prove stability beyond rounding.",
  },
  "missed-in-period": { meaning: "The plan for the worst period is not enough in another.", warning: true },
  "order-not-settled": { meaning: "growthRateInOrder is only an upper bound, as its iteration did not settle." },
  "order-unknown": {
    meaning:
      "The infection grows in some periods, and without countedOver it is not known whether it ends through them all.",
    warning: true,
  },
  "plan-not-proven-cheapest": { meaning: "The plan is enough, but a cheaper one may exist.", warning: true },
  "rescaled-under-plan": {
    meaning: "r0 is set beside a plan in force, which hides any overall change in the weights.",
    warning: true,
  },
  "search-not-converged": {
    meaning: "A search for something better ended early, as a solve did not converge. What is stated still holds.",
    warning: true,
  },
  "single-node-overflow": {
    meaning: "No single node is ranked, because its budget would overflow a floating-point number.",
    warning: true,
  },
  "single-nodes-incomplete": {
    meaning: "Not every node was tried alone against the target, so a cheaper one may exist.",
    warning: true,
  },
  "small-addition": { meaning: "The margin is on the addition to the plan in force alone, so it leaves little room." },
} as const satisfies CodeTable;
