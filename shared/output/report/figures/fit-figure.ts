import { indicesWhere } from "../../../numerics/vector.ts";
import { fitOf } from "../../calibration.ts";
import { linearAxis } from "../../charts/axes.ts";
import { curveKey, lineChart, markerKey } from "../../charts/line-chart.ts";
import { formatCount, formatNumber, formatPercent } from "../../format.ts";
import type { Content } from "../../html/markup.ts";
import { figure } from "../../html/parts.ts";
import { nodeName, nodePhrase, nodeTag } from "../../node-name.ts";
import type { ReportData } from "../report-data.ts";

/** More points would only hide each other, and make the page large. */
const MOST_POINTS = 300;
/** A fit whose worst error is below this counts as exact, since the equilibrium itself is no more accurate. */
const EXACT = 1e-6;

/** Each inside node's fitted level against its observed prevalence. */
export function fitFigure(data: ReportData): Content {
  const { loaded } = data;
  const { prevalence, outside } = loaded.network;
  const fit = fitOf(data);
  if (!fit || !prevalence) return null;
  const inside = indicesWhere(prevalence.length, (node) => !outside?.[node]);
  const stride = Math.ceil(inside.length / MOST_POINTS);
  const isExact = fit.worstError < EXACT;
  const [usual, worst] = [
    { shape: "circle", style: "treated hollow" },
    { shape: "diamond", style: "untreated" },
  ] as const;
  const shown = [...inside.filter((node, k) => k % stride === 0 && node !== fit.worstNode), fit.worstNode];
  const markers = shown.map((node) => ({
    ...(node === fit.worstNode && !isExact ? worst : usual),
    x: 100 * prevalence[node],
    y: 100 * fit.fitted[node],
    tooltip: `${nodeTag(nodeName(loaded.nodes, node), 32)}: ${formatPercent(prevalence[node])} observed`,
  }));
  const highest = Math.max(...markers.flatMap(({ x, y }) => [x, y]));
  const points = (share: number): string => formatNumber(100 * share, 2);
  return figure({
    title: "Fitted against observed",
    legend: [
      [markerKey(usual), "A node"],
      ...(isExact ? [] : [[markerKey(worst), "The worst fit"] as const]),
      [curveKey("other"), "A perfect fit"],
    ],
    chart: lineChart({
      description: "The fitted level of each node against its observed prevalence",
      height: 293,
      x: linearAxis("Observed prevalence", [0, highest], { unit: "%" }),
      y: linearAxis("Fitted level", [0, highest], { unit: "%" }),
      curves: [{ points: [0, highest].map((x) => ({ x, y: x })), style: "other" }],
      markers,
    }),
    caption: [
      isExact
        ? "The fit is exact. Each node has a rate of its own, so that does not show that the model is right."
        : `The fit is off by ${points(fit.meanError)} percentage points on average, and by ${points(fit.worstError)} at ${nodePhrase(nodeName(loaded.nodes, fit.worstNode))}.`,
      stride > 1 && ` Only ${formatCount(shown.length)} of the ${formatCount(inside.length, "node")} are drawn.`,
    ],
  });
}
