import { countAxis, linearAxis, logAxis } from "../../charts/axes.ts";
import { BAND_KEY, lineChart, markerKey } from "../../charts/line-chart.ts";
import { formatCount, formatLimit } from "../../format.ts";
import type { Content } from "../../html/markup.ts";
import { figure } from "../../html/parts.ts";
import type { ReportData } from "../report-data.ts";
import { rounded } from "../rounding.ts";

/** Beyond this ratio between the dearest plan and the cheapest, a linear axis would flatten all but the dearest. */
const WIDEST_LINEAR_RANGE = 8;

/** The least cost found against the number of nodes treated. */
export function costFigure({ analysis, result, settings: { maxCost } }: ReportData): Content {
  const plans = analysis.alternatives?.costByNodes ?? [];
  const cheapest = plans[plans.length - 1];
  if (plans.length < 2 || cheapest.minimumCost === 0) return null;
  const points = plans.map(({ treatedNodes, minimumCost }) => ({ x: treatedNodes, y: minimumCost }));
  const { goal, treatedNodes = 0, minimumCost } = result.recommendation ?? {};
  const chosen = goal === "cheapest-plan" && minimumCost ? [{ x: treatedNodes, y: minimumCost }] : [];
  const marker = { shape: "circle", style: "treated hollow" } as const;
  const chosenMarker = { shape: "diamond", style: "treated" } as const;
  const markers = [
    ...points.filter(({ x }) => x !== chosen[0]?.x).map((point) => ({ ...point, ...marker })),
    ...chosen.map((point) => ({ ...point, ...chosenMarker })),
  ]
    .sort((a, b) => a.x - b.x)
    .map((one) => ({ ...one, tooltip: `${formatCount(one.x, "node")} cost ${rounded(one.y)}` }));

  const costs = markers.map(({ y }) => y);
  const showsSum = maxCost !== undefined && maxCost < Math.max(...costs);
  const [low, high] = [Math.min(...costs, showsSum ? maxCost : cheapest.minimumCost), Math.max(...costs)];
  const isWide = high > WIDEST_LINEAR_RANGE * cheapest.minimumCost;
  return figure({
    title: "Fewer nodes cost more",
    legend: [
      [markerKey(marker), "Cheapest found"],
      ...chosen.map(() => [markerKey(chosenMarker), "Recommended"] as const),
      ...(showsSum ? [[BAND_KEY, `Above the sum of ${formatLimit(maxCost)}`] as const] : []),
    ],
    chart: lineChart({
      description: "The minimum cost against the number of nodes treated",
      height: 330,
      x: countAxis("Nodes treated", cheapest.treatedNodes),
      y: isWide ? logAxis("Minimum cost", [low, high]) : linearAxis("Minimum cost", [0, high]),
      curves: [{ points: markers, style: "other" }],
      markers,
      threshold: showsSum ? { value: maxCost, shade: "above" } : undefined,
    }),
    caption: `${markers.map(({ tooltip }) => tooltip).join("; ")}. Set maxNodes to get the plan for any number.`,
  });
}
