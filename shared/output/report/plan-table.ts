import { formatPercent } from "../format.ts";
import { type Content, html } from "../html/markup.ts";
import { unitPlural } from "../time-unit.ts";
import { doseCell } from "./dose.ts";
import { nodeTable } from "./node-table.ts";
import { hasCosts, RANKED_ROWS, type ReportData, roundedBudget } from "./report-data.ts";

/** The dearest treatments of the recommendation. */
export function planTable(data: ReportData): Content {
  const { loaded, analysis, settings } = data;
  if (!analysis.recommendation?.nodes.length) return null;
  const { nodes, budget, cost } = analysis.recommendation;
  const share = (node: number): number => (budget[node] * loaded.network.cost[node]) / cost;
  const isAtCap = (node: number): boolean =>
    budget[node] >= (1 - 1e-6) * (analysis.maxBudget?.[node] ?? Number.POSITIVE_INFINITY);
  const shown = Array.from(nodes.subarray(0, RANKED_ROWS));
  const table = nodeTable(data, {
    nodes,
    restIn: "nodes.csv",
    columns: [
      {
        heading: "Rise in curing rate",
        cell: (node) => `${isAtCap(node) ? "▲ " : ""}${roundedBudget(data, budget[node])}`,
      },
      {
        heading: `Infection lasts${settings.timeUnit ? `, ${unitPlural(settings.timeUnit)}` : ""}`,
        cell: (node) => doseCell(data, node, budget[node]),
      },
      {
        heading: `Share of ${hasCosts(data) ? "cost" : "budget"}`,
        cell: (node) =>
          html`<span class="share" style="--share:${(100 * share(node)) / share(nodes[0])}%">${formatPercent(share(node), 2)}</span>`,
      },
    ],
  });
  const rest = 1 - shown.reduce((sum, node) => sum + share(node), 0);
  const notes = [
    nodes.length > shown.length &&
      `The rest take ${formatPercent(Math.max(0, rest), 2)} of the cost, and are ${analysis.shortfall ? "part of the plan" : "needed"} too. `,
    shown.some(isAtCap) && "▲ marks a node at its cap.",
  ];
  return html`<section class="card"><h3>Where the budget goes</h3>${table}${notes.some(Boolean) && html`<p class="note">${notes}</p>`}</section>`;
}
