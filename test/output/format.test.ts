import { expect, it } from "vitest";
import { indicesOfLargest } from "../../shared/numerics/vector.ts";
import {
  formatAmount,
  formatBudget,
  formatNumber,
  formatPercentBeside,
  formatR0,
  shorten,
} from "../../shared/output/format.ts";
import { html } from "../../shared/output/html/markup.ts";
import { terminalSafe } from "../../shared/output/terminal-text.ts";
import { formatDuration } from "../../shared/output/time-unit.ts";

it.each([
  [1.299543825, "1.2995"],
  [1.299543825e-9, "1.2995e-9"],
  [1.299543825e9, "1.2995e9"],
  [1234567, "1,234,600"],
  [0.00012345678, "0.00012346"],
  [-1234.5, "-1,234.5"],
  [-0, "0"],
])("shows %d as %s", (value, text) => {
  expect(formatNumber(value)).toBe(text);
});

it("never rounds R0 onto the threshold, nor a budget below its minimum", () => {
  expect([1.0000003, 0.9999997, 1 + 1e-15, null].map(formatR0)).toEqual(["1.0000003", "0.9999997", "1", "infinite"]);
  expect(Number(formatBudget(1.299543825 * (1 + 1e-7), 1e-7))).toBeGreaterThan(1.299543825);
});

it("writes large sums in words, also where rounding carries them over", () => {
  expect([999_499, 999_999, 3.22e7, 999.9e6, 1e12].map((sum) => formatAmount(sum, 3))).toEqual([
    "999,000",
    "1 million",
    "32.2 million",
    "1 billion",
    "1e12",
  ]);
});

it("tells close shares apart, but adds no digits to equal ones", () => {
  expect([0.061712, 0.061734, 0.02].map((share) => formatPercentBeside(share, 0.061734))).toEqual([
    "6.171%",
    "6.17%",
    "2%",
  ]);
});

it.each([
  [1.6, "day", "1.6 days"],
  [1, "Days", "1 day"],
  [1, undefined, "1 time unit"],
  [2, " time step ", "2 time steps"],
  [2, "h", "2 h"],
  [1, "mois", "1 mois"],
  [1.5, "6 hours", "1.5 × 6 hours"],
])("writes %d of %j as %s", (time, unit, text) => {
  expect(formatDuration(time, unit)).toBe(text);
});

it("escapes exactly Unicode's control, line-breaking and reordering characters", () => {
  const all = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code));
  expect(all.filter((one) => terminalSafe(one) !== one)).toEqual(
    all.filter((one) => /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/u.test(one)),
  );
  expect(terminalSafe("\u001b[2J")).toBe("\\u001b[2J");
});

it("shortens in the middle, and splits no character", () => {
  expect(shorten("region-north-0000017", 12)).toBe("region-…0017");
  expect(shorten("😀".repeat(9), 6)).toBe("😀😀😀…😀😀");
});

it("escapes text in markup, once", () => {
  expect(String(html`<p title="${'"'}">${[html`<b>${"<&>"}</b>`, false, null]}</p>`)).toBe(
    '<p title="&#34;"><b>&#60;&#38;&#62;</b></p>',
  );
});

it("finds the largest scores as a full sort would", () => {
  const scores = Float64Array.from({ length: 5000 }, (_, k) => (k * 7919) % 613);
  const sorted = Array.from(scores.keys()).sort((a, b) => scores[b] - scores[a]);
  for (const count of [1, 20, 6000]) expect(indicesOfLargest(scores, count)).toEqual(sorted.slice(0, count));
});
