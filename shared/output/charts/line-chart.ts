import { line } from "d3-shape";
import { html, type Markup } from "../html/markup.ts";
import { type Axis, drawHorizontalAxis, drawVerticalAxis } from "./axes.ts";
import { CHART_WIDTH, canvas, type Point, segment, textWidth } from "./canvas.ts";

interface Curve {
  /** A y of NaN leaves a gap. */
  readonly points: readonly Point[];
  readonly style: string;
}

export interface MarkerStyle {
  readonly shape: "circle" | "square" | "diamond" | "triangle";
  readonly style: string;
}

export interface LineChart {
  readonly description: string;
  readonly height: number;
  readonly x: Axis;
  readonly y: Axis;
  readonly curves: readonly Curve[];
  readonly markers?: readonly (Point & MarkerStyle & { readonly tooltip: string })[];
  /** A level to draw a line at, shading the side that is not good enough. */
  readonly threshold?: { readonly value: number; readonly shade: "above" | "below" };
}

export function lineChart({ description, height, x, y, curves, markers = [], threshold }: LineChart): Markup {
  const left = 8 + Math.max(...y.ticks.map(({ label }) => textWidth(label)));
  const box = { left, top: 27, right: CHART_WIDTH - 12, bottom: height - 41 };
  const place = (point: Point): Point => ({
    x: box.left + x.share(point.x) * (box.right - box.left),
    y: box.bottom - y.share(point.y) * (box.bottom - box.top),
  });
  const path = line<Point>(
    (point) => point.x,
    (point) => point.y,
  )
    .defined((point) => Number.isFinite(point.y))
    .digits(1);
  const level = threshold ? place({ x: 0, y: threshold.value }).y : 0;
  const [bandTop, bandBottom] = threshold?.shade === "above" ? [box.top, level] : [level, box.bottom];
  const radius = markers.length > 40 ? 2 : 4.5;
  return canvas(description, height, [
    threshold &&
      html`<rect x="${left}" y="${bandTop}" width="${box.right - left}" height="${bandBottom - bandTop}" class="band"/>`,
    drawVerticalAxis(y, box),
    drawHorizontalAxis(x, box),
    segment({ x: left, y: box.bottom }, { x: box.right, y: box.bottom }, "axis"),
    threshold && segment({ x: left, y: level }, { x: box.right, y: level }, "threshold"),
    curves.map(({ points, style }) => html`<path d="${path(points.map(place))}" class="curve ${style}"/>`),
    markers.map((one) => html`<g><title>${one.tooltip}</title>${marker(place(one), one, radius)}</g>`),
  ]);
}

function marker({ x, y }: Point, { shape, style }: MarkerStyle, radius: number): Markup {
  if (shape === "circle") return html`<circle cx="${x}" cy="${y}" r="${radius}" class="marker ${style}"/>`;
  const r = radius * (shape === "square" ? 0.9 : 1.15);
  const outlines = {
    square: html`M${x - r} ${y - r}H${x + r}V${y + r}H${x - r}Z`,
    diamond: html`M${x} ${y - r}L${x + r} ${y}L${x} ${y + r}L${x - r} ${y}Z`,
    triangle: html`M${x} ${y - r}L${x + r} ${y + 0.8 * r}H${x - r}Z`,
  };
  return html`<path d="${outlines[shape]}" class="marker ${style}"/>`;
}

// Keys for a legend.
export const curveKey = (style: string): Markup => segment({ x: 0, y: 7 }, { x: 24, y: 7 }, `curve ${style}`);
export const markerKey = (style: MarkerStyle): Markup => marker({ x: 12, y: 7 }, style, 4.5);
export const BAND_KEY = html`<rect x="1" y="1" width="22" height="12" class="band axis"/>`;
