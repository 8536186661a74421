import { indicesOfLargest, indicesWhere } from "../../../numerics/vector.ts";
import { barChart, barKey, barName } from "../../charts/bar-chart.ts";
import { formatCount, formatR0 } from "../../format.ts";
import type { Content } from "../../html/markup.ts";
import { figure } from "../../html/parts.ts";
import { modelColumns } from "../../node-columns.ts";
import { nodeName } from "../../node-name.ts";
import { RANKED_ROWS, type ReportData } from "../report-data.ts";
import { DIGITS } from "../rounding.ts";

/** Where there are too many nodes to show, this many bars go to the worst-hit nodes whose local R0 is at most 1. */
const RECEIVERS_SHOWN = 4;

/** Which places would sustain the infection if nobody travelled, and which have it only because others do. */
export function sourcesFigure(data: ReportData): Content {
  const { loaded, analysis } = data;
  const { localR0 } = modelColumns(data);
  if (!localR0) return null;
  const isInside = (node: number): boolean => !loaded.network.outside?.[node];
  const inside = indicesWhere(localR0.length, isInside);
  const sources = inside.filter((node) => localR0[node] > 1).length;
  const receivers = inside.filter((node) => !(localR0[node] > 1) && analysis.endemicLevel[node] > 0).length;
  const isDrawn = (node: number): boolean => isInside(node) && Number.isFinite(localR0[node]);
  const worstReceivers = indicesOfLargest(
    analysis.endemicLevel.map((level, node) => (isDrawn(node) && localR0[node] <= 1 ? level : -Infinity)),
    RECEIVERS_SHOWN,
  );
  const strongest = indicesOfLargest(
    localR0.map((r0, node) => (isDrawn(node) ? r0 : -Infinity)),
    RANKED_ROWS,
  );
  const nodes = [...new Set([...worstReceivers, ...strongest])]
    .slice(0, RANKED_ROWS)
    .sort((a, b) => localR0[b] - localR0[a] || a - b);
  if (nodes.length === 0) return null;
  const bars = nodes.map((node) => ({
    name: barName(nodeName(loaded.nodes, node)),
    value: localR0[node],
    valueLabel: formatR0(localR0[node], DIGITS),
    style: localR0[node] > 1 ? "untreated" : "other",
  }));
  const meanings = { untreated: "A source: above 1", other: "Only receives" };
  const ofAll = `of the ${formatCount(inside.length, "node")}`;
  return figure({
    title: "Sources, and places that only receive",
    legend: Object.entries(meanings)
      .filter(([style]) => bars.some((bar) => bar.style === style))
      .map(([style, meaning]) => [barKey(style), meaning]),
    chart: barChart({ description: "The local R0 of some nodes", valueTitle: "Local R0, if nobody travelled", bars }),
    caption: [
      `${sources > 0 ? formatCount(sources) : "None"} ${ofAll} would sustain the infection alone.`,
      receivers > 0 &&
        ` ${formatCount(receivers)} ${receivers === 1 ? "has" : "have"} it only through ${receivers === 1 ? "its" : "their"} links.`,
      nodes.length < inside.length &&
        " These are the highest, and the worst hit of those that only receive. All are in nodes.csv.",
    ],
  });
}
