import type { KnownNotice } from "../schema/notice.ts";
import type { Settings } from "../schema/settings.ts";

/** Measles, among the most contagious diseases, stays below 20. */
const HIGHEST_PLAUSIBLE_R0 = 50;
const LOWEST_PLAUSIBLE_R0 = 1e-3;

/** Warns where the R0 shows that the weights or the curing rates are probably not what the model takes them for. */
export function plausibilityNotices(r0: number, settings: Settings): KnownNotice[] {
  if (settings.r0 !== undefined || !Number.isFinite(r0)) return [];
  const shown = Number(r0.toPrecision(3));
  if (r0 > HIGHEST_PLAUSIBLE_R0) {
    const cause =
      settings.weights === "rates"
        ? 'Raw counts were probably taken for infection rates: set "r0" or "infectionScale", or "weights": "commuters".'
        : 'Check "infectionScale", and that transmission and curing rates share one unit of time.';
    return [{ code: "implausible-r0", message: `R0 is ${shown}, far above that of any known disease. ${cause}` }];
  }
  if (r0 > 0 && r0 < LOWEST_PLAUSIBLE_R0) {
    const message = `R0 is only ${shown}. Check that infection and curing rates share one unit of time, and that the curing rates are rates, not durations.`;
    return [{ code: "implausible-r0", message }];
  }
  return [];
}

/** Above these, a share is more likely a percentage than meant. Rates may well double, and budgets be tripled. */
const HIGHEST_PLAUSIBLE_SHARES = [
  { key: "headroom", highest: 1, meaning: "infection rates" },
  { key: "margin", highest: 2, meaning: "budgets" },
] as const;

/** Warns of a setting such as "headroom": 20, which asks for 2,000%. */
export function implausibleShareNotices(settings: Settings): KnownNotice[] {
  return HIGHEST_PLAUSIBLE_SHARES.flatMap(({ key, highest, meaning }): KnownNotice[] => {
    const share = settings[key] ?? 0;
    if (share <= highest) return [];
    const [factor, asPercentage] = [1 + share, share / 100].map((value) => Number(value.toPrecision(12)));
    const message = `"${key}" is a share, so ${share} multiplies the ${meaning} by ${factor}. If you meant ${share}%, set it to ${asPercentage}.`;
    return [{ code: "implausible-share", message }];
  });
}
