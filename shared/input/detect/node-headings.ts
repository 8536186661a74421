import type { Quantity } from "../network/node-rows.ts";
import { hasWord, wordSet, wordsOf } from "./heading-words.ts";
import { rulesOutWeight } from "./link-headings.ts";

const CURING_WORDS = wordSet("curing cure recovery healing removal clearance delta gamma δ γ");
const DURATION_WORDS = wordSet(
  "duration period time length days weeks hours life dauer duree los alos stay verweildauer",
);

const OTHER_FIGURES = wordSet(
  "death deaths mortality birth births vaccination incidence prevalence cases infected area density age beds staff households " +
    "capacity patients admissions employees workers students income gdp",
);

/** Words that add nothing to what a heading names. */
const FILLERS = wordSet(
  "per day daily week year unit of the budget total treatment node estimate size deg degrees i d in " +
    "eur euro euros usd dollars gbp pounds chf sek nok dkk pln jpy cny inr brl cad aud",
);

const QUANTITY_WORDS: Readonly<Record<Quantity, readonly string[]>> = {
  curingRate: ["rate", "rates"],
  cost: ["cost", "costs", "price"],
  population: ["population", "pop", "residents", "inhabitants", "popestimate"],
  initial: [
    "initial",
    "init",
    "x",
    "initial level",
    "initial share",
    "initial infected",
    "initial infection",
    "initial prevalence",
  ],
  transmission: ["transmission", "transmission rate", "infection rate", "beta", "β"],
  maxBudget: ["maxbudget"],
  lat: ["lat", "latitude"],
  lon: ["lon", "lng", "long", "longitude"],
};

/** Whether the heading names the curing rate in so many words. */
export function isCuringHeading(heading: string): boolean {
  return hasWord(heading, CURING_WORDS) && !/cost|price/i.test(heading) && !isDurationHeading(heading);
}

/** "recovery_days" and "infectious period" are durations; "recovery per day" and "rate (1/days)" are not. */
export function isDurationHeading(heading: string): boolean {
  if (/^1 ?\/ ?(gamma|delta|γ|δ)$/i.test(heading)) return true;
  return hasWord(heading, DURATION_WORDS) && !/\/|rate|(\b|_)per(\b|_)|-1|⁻¹/i.test(heading);
}

/** Whether the heading names some other figure that is often kept by place. */
export function rulesOutRate(heading: string): boolean {
  return hasWord(heading, OTHER_FIGURES) || /^r_?[0t]$/i.test(heading) || rulesOutWeight(heading);
}

/** Whether the heading says too little to cast doubt on a column of rates. */
export function isNeutralHeading(heading: string): boolean {
  return /^$|rate|^(val|value|values|data|mu|[a-zα-ω]|(v|x|var|col|column)?[ _]?\d+)$/i.test(heading);
}

/** The quantity that a heading mentions among other words, as "cost_per_bed" does. */
export function quantityMentioned(heading: string): Quantity | undefined {
  return (["cost", "initial"] as const).find((quantity) => hasWord(heading, new Set([quantity, `${quantity}s`])));
}

export function quantityOf(heading: string): Quantity | undefined {
  if (isCuringHeading(heading)) return "curingRate";
  if (/^max(imum)? budget\b/.test(wordsOf(heading).join(" "))) return "maxBudget";
  const bare = heading.replace(/[([].*/, "");
  const words = wordsOf(bare).filter((word) => !FILLERS.has(word) && !/^\d+$/.test(word));
  const name = words.join(" ").replace(/^(curing|cure) /, "");
  // The initial level is x0; a plain x is R's name for any column.
  if (name === "x" && !/0/.test(bare)) return undefined;
  return (Object.keys(QUANTITY_WORDS) as Quantity[]).find((quantity) => QUANTITY_WORDS[quantity].includes(name));
}
