import { indexOfLargest, sum } from "../../numerics/vector.ts";
import type { Found } from "../source-log.ts";
import { asWritten, quote } from "../wording.ts";
import type { NodeFacts } from "./facts.ts";
import { inQuestion } from "./remedies.ts";

/**
 * A survey of an island's residents lists the mainland as a place that they visit. Unless it is "outside", it holds most
 * of the people in the mean, and the plan is to treat it.
 */
export function visitedOnly(facts: NodeFacts): Found {
  const { flows, values, settings } = facts;
  if (!values.population || values.outside || !["visits", "time-shares"].includes(settings.weights)) return;
  const people = values.population.map((count) => count || 0);
  const node = indexOfLargest(people);
  if (node >= facts.linked || !(2 * people[node] > sum(people)) || !inQuestion(facts)(node)) return;
  if (settings.direction !== "auto" && settings.direction !== "directed") return;
  const { source, target, weight, count } = flows.links;
  const [home, away] = settings.transpose ? [target, source] : [source, target];
  for (let link = 0; link < count; link++) if (home[link] === node && away[link] !== node && weight[link] > 0) return;

  const id = flows.ids.id(node);
  const [outside, real] = [{ outside: [id] }, { realNodes: [...(settings.realNodes ?? []), id] }];
  const problem = `${quote(id)} has most of the people, but its residents visit no other place, as if they were not surveyed.`;
  return {
    code: "visited-only",
    message: `${problem} If you cannot treat it, set ${asWritten(outside)}; if you can, set ${asWritten(real)}.`,
    // An outside node is held at its prevalence, and so needs one.
    settle: (values.prevalence?.[node] ?? Number.NaN) >= 0 ? outside : real,
  };
}
