import { html, type Markup } from "../html/markup.ts";
import { type NamedNode, nodeTag } from "../node-name.ts";
import { drawHorizontalAxis, linearAxis } from "./axes.ts";
import { CHART_WIDTH, canvas, fitText, segment, text, textWidth } from "./canvas.ts";

interface Bar {
  readonly name: string;
  readonly value: number;
  readonly valueLabel: string;
  readonly style: string;
  /** A shorter bar, drawn within this one. */
  readonly inner?: { readonly value: number; readonly style: string };
}

interface BarChart {
  readonly description: string;
  readonly valueTitle: string;
  readonly unit?: string;
  readonly bars: readonly Bar[];
}

/** Horizontal bars from zero, each with its name before it and its value after it. */
export function barChart({ description, valueTitle, unit, bars }: BarChart): Markup {
  const names = bars.map(({ name }) => fitText(name, 150));
  const pitch = bars.length > 4 ? 250 / bars.length : 30;
  const box = {
    left: 8 + Math.max(...names.map(textWidth)),
    top: 2,
    right: CHART_WIDTH - 6 - Math.max(...bars.map(({ valueLabel }) => textWidth(valueLabel))),
    bottom: 2 + pitch * bars.length,
  };
  const axis = linearAxis(valueTitle, [0, Math.max(...bars.map(({ value }) => value))], { unit });
  const lengthOf = (value: number): number => Math.max(1, axis.share(value) * (box.right - box.left));
  const rows = bars.map(({ value, valueLabel, style, inner }, rank) => {
    const y = box.top + pitch * (rank + 0.5);
    const rectangle = (end: number, height: number, fill: string): Markup =>
      html`<rect x="${box.left}" y="${y - height / 2}" width="${lengthOf(end)}" height="${height}" class="bar ${fill}"/>`;
    return [
      text({ x: box.left - 7, y }, "end", names[rank], "name"),
      rectangle(value, 0.64 * pitch, style),
      inner && rectangle(inner.value, 0.36 * pitch, inner.style),
      text({ x: box.left + lengthOf(value) + 5, y }, "start", valueLabel, "name halo"),
    ];
  });
  const baseline = segment({ x: box.left, y: box.top }, { x: box.left, y: box.bottom }, "axis");
  return canvas(description, box.bottom + 41, [drawHorizontalAxis(axis, box), rows, baseline]);
}

/** A node's name for a bar, where a bare number would pass for a rank or a value. */
export function barName(named: NamedNode): string {
  const name = nodeTag(named, 40);
  return /^[\d.]+$/.test(name) ? `Node ${name}` : name;
}

export const barKey = (style: string): Markup => html`<rect x="1" y="1" width="22" height="12" class="bar ${style}"/>`;
