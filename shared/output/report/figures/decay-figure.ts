import { linearAxis } from "../../charts/axes.ts";
import { BAND_KEY, lineChart, markerKey } from "../../charts/line-chart.ts";
import { formatPercent } from "../../format.ts";
import type { Content } from "../../html/markup.ts";
import { figure } from "../../html/parts.ts";
import { nodeName, nodePhrase } from "../../node-name.ts";
import { halvingTime } from "../../time-unit.ts";
import type { ReportData } from "../report-data.ts";
import { rounded, roundedBudget } from "../rounding.ts";

/** The decay rate against the best node's budget, where that node is the recommendation. */
export function decayFigure(data: ReportData): Content {
  const { budgetCurve, recommendation, candidates } = data.analysis;
  const { decayRate, headroom, timeUnit } = data.settings;
  if (!recommendation || budgetCurve.length === 0) return null;
  const [{ node, minimumBudget }] = candidates;
  const curve = budgetCurve.map(({ budget, growthRate }) => ({ x: budget, y: -growthRate }));
  // With headroom the minimum is for higher rates, so at the rates as given it does better than required.
  const decayAtMinimum = curve.find(({ x }) => x === minimumBudget)?.y ?? decayRate;
  const markers = [
    { name: "Minimum", x: minimumBudget, y: decayAtMinimum, style: "treated hollow" },
    { name: "Recommended", x: recommendation.budget[node], y: -recommendation.growthRate, style: "treated" },
  ].map((one) => ({ ...one, shape: "circle" as const, tooltip: `${one.name} ${roundedBudget(data, one.x)}` }));
  const points = [...curve, ...markers].sort((a, b) => a.x - b.x);
  const rates = points.map(({ y }) => y);
  const most = points[points.length - 1];
  return figure({
    title: "What a larger budget would buy",
    legend: [
      ...markers.map((one) => [markerKey(one), one.tooltip] as const),
      [BAND_KEY, decayRate > 0 ? "Slower than required" : "It persists"],
    ],
    chart: lineChart({
      description: "The decay rate against the budget of the best node",
      height: 293,
      x: linearAxis("Budget: the extra curing rate", [0, most.x], { exact: true }),
      y: linearAxis("Decay rate: higher dies out faster", [Math.min(decayRate, ...rates), Math.max(...rates)]),
      curves: [{ points, style: "treated" }],
      markers,
      threshold: { value: decayRate, shade: "below" },
    }),
    caption: [
      `Treating only ${nodePhrase(nodeName(data.loaded.nodes, node))}.`,
      headroom
        ? ` The curve is for the rates as given, and the minimum for rates ${formatPercent(headroom)} higher.`
        : "",
      most.x > markers[1].x &&
        ` With a budget of ${rounded(most.x)}, the infection would halve every ${halvingTime(-most.y, timeUnit)}, ` +
          `against ${halvingTime(recommendation.growthRate, timeUnit)} as recommended.`,
    ],
  });
}
