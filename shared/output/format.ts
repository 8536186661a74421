import type { Verdict } from "../schema/result.ts";
import { terminalSafe } from "./terminal-text.ts";

// Numbers and text for people. Nothing here uses Intl, which is slow to load and differs between machines.

export const VERDICT_NAMES: Readonly<Record<Verdict, string>> = {
  stable: "Stable",
  "single-node": "One node is enough",
  "multi-node": "Several nodes are needed",
  insufficient: "Not enough",
};

/** To so many significant digits, with an exponent only where the number would be hard to read without. */
export function formatNumber(value: number, digits = 5): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size !== 0 && (size < 1e-4 || size >= 1e7)) return rounded.toExponential().replace("e+", "e");
  return String(rounded).replace(/\d+/, groupThousands);
}

/** Like `formatNumber`, but a large sum of money reads as "32.2 million". */
export function formatAmount(value: number, digits: number): string {
  const rounded = Number(value.toPrecision(digits));
  if (rounded < 1e6 || rounded >= 1e12) return formatNumber(value, digits);
  return rounded < 1e9
    ? `${formatNumber(rounded / 1e6, digits)} million`
    : `${formatNumber(rounded / 1e9, digits)} billion`;
}

/** A limit, with every digit that the user gave. */
export function formatLimit(limit: number): string {
  return formatAmount(limit, 12);
}

function groupThousands(digits: string): string {
  return digits.replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Such as "12,000", or with a noun "1 node" and "12,000 nodes". */
export function formatCount(count: number, noun?: string): string {
  return groupThousands(String(count)) + (noun ? ` ${noun}${count === 1 ? "" : "s"}` : "");
}

export function formatPercent(share: number, digits = 3): string {
  return `${formatNumber(100 * share, digits)}%`;
}

/** Formats a share as a percentage with enough digits, up to six, to tell it from `other`. */
export function formatPercentBeside(share: number, other: number, digits = 3): string {
  const alike = (shown: number): boolean => formatPercent(share, shown) === formatPercent(other, shown);
  let shown = digits;
  while (shown < 6 && alike(shown)) shown++;
  return formatPercent(share, alike(shown) ? digits : shown);
}

/** Formats R0 with enough digits to show on which side of 1 it lies. */
export function formatR0(r0: number | null, digits = 5): string {
  if (r0 === null) return "infinite";
  const distance = Math.abs(r0 - 1);
  return formatNumber(r0, distance < 1e-10 ? digits : digitsToResolve(10 * distance, digits));
}

/** Formats a budget with enough digits that rounding cannot use up its margin. */
export function formatBudget(budget: number, margin: number): string {
  return formatNumber(budget, digitsToResolve(margin, 5));
}

/** The number of digits, at least `least`, at which rounding is small beside a relative gap: 3 for a gap of 0.1. */
export function digitsToResolve(relativeGap: number, least: number): number {
  return Math.min(17, Math.max(least, 2 + Math.ceil(-Math.log10(relativeGap))));
}

/** Users' text on one line, safe to print. A long one loses its middle, as ids often differ only at one end. */
export function shorten(text: string, length: number): string {
  const characters = Array.from(terminalSafe(text));
  if (characters.length <= length) return characters.join("");
  const tail = Math.floor(length / 3);
  return `${characters.slice(0, length - tail - 1).join("")}…${characters.slice(-tail).join("")}`;
}
