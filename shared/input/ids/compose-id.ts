import type { Settings } from "../../schema/settings.ts";

export type IdRule = NonNullable<Settings["ids"]>;

/** The whole number at that width; undefined if it is none, or does not fit. */
export function padded(text: string, width: number): string | undefined {
  const digits = /^0*(\d+)(\.0+)?$/.exec(text)?.[1];
  return digits !== undefined && digits.length <= width ? digits.padStart(width, "0") : undefined;
}

/** One id from its cells, before `prefix` cuts it. An id in one column that is no such number stays as it is. */
export function joinedId(parts: readonly string[], { widths }: IdRule): string {
  if (!widths) return parts.join("-");
  if (parts.length === 1) return padded(parts[0], sum(widths)) ?? parts[0];
  return parts.map((part, k) => padded(part, widths[k]) ?? part).join("");
}

export function cutId(id: string, { prefix }: IdRule): string {
  return prefix === undefined ? id : [...id].slice(0, prefix).join("");
}

/** The curing file names the merged nodes, so its ids are padded to their length and never cut. */
export function curingIdRule({ widths, prefix = Number.POSITIVE_INFINITY }: IdRule = {}, parts: number = 1): IdRule {
  if (!widths) return {};
  return { widths: parts > 1 ? widths.slice(0, parts) : [Math.min(sum(widths), prefix)] };
}

function sum(widths: readonly number[]): number {
  return widths.reduce((total, width) => total + width);
}
