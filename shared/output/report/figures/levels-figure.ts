import { indicesOfLargest, largest } from "../../../numerics/vector.ts";
import { totalBudget } from "../../../sis/input-order.ts";
import { barChart, barKey, barName } from "../../charts/bar-chart.ts";
import { formatPercent } from "../../format.ts";
import type { Content } from "../../html/markup.ts";
import { type Figure, figure } from "../../html/parts.ts";
import { insideLevels, worstLevel } from "../../inside-levels.ts";
import { nodeName } from "../../node-name.ts";
import type { ReportData } from "../report-data.ts";

/** The long-run levels of the `count` worst-hit nodes: before and after treatment, where the infection stays. */
export function levelsFigure(data: ReportData, count: number): Content {
  const recommendation = data.analysis.recommendation ?? data.analysis.planInForce;
  if (!recommendation || worstLevel(data) === 0) return null;
  const [endemicLevel, treatedLevel] = [data.analysis, recommendation].map((run) =>
    insideLevels(data, run.endemicLevel),
  );
  const total = totalBudget(data.analysis);
  const isTreated = (node: number): boolean => total[node] > 0;
  const after = largest(total) > 0 && largest(treatedLevel) > 0 && treatedLevel;
  // The worst hit before the plan need not be the worst hit under it, nor the nodes that it treats.
  const third = Math.floor(count / 3);
  const telling = after ? [...indicesOfLargest(after, third), ...recommendation.nodes.subarray(0, third)] : [];
  const nodes = [...new Set([...telling, ...indicesOfLargest(endemicLevel, count)])]
    .slice(0, count)
    .filter((node) => endemicLevel[node] > 0)
    .sort((a, b) => endemicLevel[b] - endemicLevel[a]);
  const bars = nodes.map((node) => {
    const style = isTreated(node) ? "treated" : "other";
    const bar = { name: barName(nodeName(data.loaded.nodes, node)), value: 100 * endemicLevel[node] };
    if (!after) return { ...bar, style, valueLabel: formatPercent(endemicLevel[node]) };
    const valueLabel = `${formatPercent(endemicLevel[node], 2)} → ${formatPercent(after[node], 2)}`;
    return {
      ...bar,
      style: "before",
      valueLabel,
      inner: { value: 100 * after[node], style: isTreated(node) ? "treated" : "neutral" },
    };
  });
  const styles = bars.flatMap((bar) => ("inner" in bar ? [bar.style, bar.inner.style] : bar.style));
  const meanings = {
    before: "Before",
    treated: after ? "After, treated" : data.analysis.planInForce ? "Treated" : "To be treated",
    neutral: "After, not treated",
    other: recommendation.endsInfection ? "Protected by treating others" : "Not treated",
  };
  const legend: Figure["legend"] = Object.entries(meanings)
    .filter(([style]) => styles.includes(style))
    .map(([style, meaning]) => [barKey(style), meaning]);
  return figure({
    title: after ? "The worst hit, before and after" : "The worst hit, without treatment",
    legend,
    chart: barChart({
      description: "The worst-hit nodes",
      valueTitle: "Share infected in the long run",
      unit: "%",
      bars,
    }),
    caption: after
      ? "The worst hit without the plan and with it, and the first to treat. Every node’s levels are in nodes.csv."
      : "The nodes that keep the infection going need not be those that suffer most.",
  });
}
