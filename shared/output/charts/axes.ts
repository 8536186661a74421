import { scaleLinear, scaleLog } from "d3-scale";
import { formatNumber } from "../format.ts";
import { html, type Markup } from "../html/markup.ts";
import { type Box, CHART_WIDTH, segment, text, textWidth } from "./canvas.ts";

interface Tick {
  readonly value: number;
  readonly label: string;
}

export interface Axis {
  readonly title: string;
  readonly ticks: readonly Tick[];
  /** From a value to its place along the axis, from 0 to 1. */
  share(value: number): number;
}

interface AxisOptions {
  readonly unit?: string;
  /** Ends at `low` and `high` themselves, not at the round numbers beyond them. */
  readonly exact?: boolean;
}

type Range = readonly [low: number, high: number];

export function linearAxis(title: string, [low, high]: Range, { unit = "", exact }: AxisOptions = {}): Axis {
  const scale = scaleLinear([low, high > low ? high : low + (Math.abs(low) || 1)], [0, 1]);
  if (!exact) scale.nice(5);
  const values = scale.ticks(5);
  const size = Math.max(...values.map(Math.abs));
  // The largest tick decides whether the labels have exponents, so that the whole axis has one notation.
  const show = (value: number): string =>
    value !== 0 && (size < 1e-3 || size >= 1e6)
      ? Number(value.toPrecision(12)).toExponential().replace("e+", "e")
      : formatNumber(value, 12);
  return { title, share: scale, ticks: values.map((value) => ({ value, label: show(value) + unit })) };
}

/** An axis of whole numbers from zero. */
export function countAxis(title: string, highest: number): Axis {
  const axis = linearAxis(title, [0, highest]);
  return { ...axis, ticks: axis.ticks.filter(({ value }) => Number.isInteger(value)) };
}

/** An axis of whole decades that covers `low` to `high`, both above zero. */
export function logAxis(title: string, [low, high]: Range, { unit = "" }: AxisOptions = {}): Axis {
  const last = Math.ceil(Math.log10(high) - 1e-9);
  const first = Math.min(last - 1, Math.floor(Math.log10(low)));
  const decades = Array.from({ length: last - first + 1 }, (_, k) => Number(`1e${first + k}`));
  return {
    title: `${title} (log scale)`,
    share: scaleLog([decades[0], decades[last - first]], [0, 1]),
    ticks: decades.map((value) => ({ value, label: formatNumber(value) + unit })),
  };
}

/** The gridlines, labels and title of a horizontal axis, which take 40 units below the box. */
export function drawHorizontalAxis({ title, ticks, share }: Axis, box: Box): Markup {
  let takenUpTo = Number.NEGATIVE_INFINITY;
  const marks = ticks.map(({ value, label }) => {
    const x = box.left + share(value) * (box.right - box.left);
    const half = textWidth(label) / 2;
    const middle = Math.max(half, Math.min(CHART_WIDTH - half, x));
    if (middle - half < takenUpTo) return null;
    takenUpTo = middle + half + 6;
    return [
      segment({ x, y: box.top }, { x, y: box.bottom + 4 }, "gridline"),
      text({ x: middle, y: box.bottom + 13 }, "middle", label),
    ];
  });
  return html`${marks}${text({ x: CHART_WIDTH / 2, y: box.bottom + 32 }, "middle", title, "name")}`;
}

/** The gridlines, labels and title of a vertical axis. The title takes 26 units above the box. */
export function drawVerticalAxis({ title, ticks, share }: Axis, box: Box): Markup {
  const stride = Math.ceil(ticks.length / 12);
  const marks = ticks
    .filter((_, k) => k % stride === 0)
    .map(({ value, label }) => {
      const y = box.bottom - share(value) * (box.bottom - box.top);
      return [segment({ x: box.left, y }, { x: box.right, y }, "gridline"), text({ x: box.left - 6, y }, "end", label)];
    });
  return html`${marks}${text({ x: 0, y: box.top - 18 }, "start", title, "name")}`;
}
