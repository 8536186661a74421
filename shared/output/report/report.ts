import { type Content, html } from "../html/markup.ts";
import { page } from "../html/page.ts";
import { comparison } from "./comparison.ts";
import { candidatesFigure } from "./figures/candidates-figure.ts";
import { decayFigure } from "./figures/decay-figure.ts";
import { fitFigure } from "./figures/fit-figure.ts";
import { importsFigure } from "./figures/imports-figure.ts";
import { levelCostFigure } from "./figures/level-cost-figure.ts";
import { levelsFigure } from "./figures/levels-figure.ts";
import { periodsFigure } from "./figures/periods-figure.ts";
import { sourcesFigure } from "./figures/sources-figure.ts";
import { trajectoryFigure } from "./figures/trajectory-figure.ts";
import { networkFigure } from "./network/network-figure.ts";
import { headline, opening } from "./opening/opening.ts";
import { inForceTable, planTable } from "./plan-table.ts";
import { caveats, howItWasRead } from "./provenance.ts";
import { planRows, RANKED_ROWS, type ReportData } from "./report-data.ts";

const LIMITS = html`<h2>Limits of the model</h2>
<section class="card"><p>This is a deterministic SIS model: each node is well mixed, recovery gives no immunity, and rates and links do not change within a run or a period, so it is no forecast of a real outbreak.
A budget is a lasting rise in a node’s curing rate, and the answer is only as good as the rates that went in.</p></section>
`;

/** report.html: one page, with no script and nothing to fetch. */
export function renderReport(data: ReportData): string {
  const { result, analysis } = data;
  const proof =
    analysis.certificate && " That the infection dies out was checked with a certificate, which is in nodes.csv.";
  return page(`${headline(data)} · sis-control`, [
    opening(data),
    html`<div class="grid">${[feedCards(data), networkFigure(data), trajectoryFigure(data), treatmentAndOrigins(data)]}</div>`,
    comparison(data),
    howItWasRead(data),
    caveats(data),
    LIMITS,
    html`<footer>Made by sis-control ${result.engineVersion}.${proof} Figures are rounded; the exact ones are in result.json.</footer>`,
  ]);
}

/**
 * The cards on periods and on the plan in force. They come first, as a recurring run asks whether its plan still holds.
 */
function feedCards(data: ReportData): Content {
  return [periodsFigure(data), data.analysis.planInForce && [planTable(data), inForceTable(data)]];
}

/** The cards on the treatment and on where the infection comes from. A long plan table gets two figures beside it. */
function treatmentAndOrigins(data: ReportData): Content {
  const origins = [sourcesFigure(data), fitFigure(data), importsFigure(data)];
  const { recommendation, planInForce, targetLevel } = data.analysis;
  if (data.answer.kind === "one-node" && targetLevel === null) return [singleNodeFigures(data), origins];
  const figures = [levelCostFigure(data), levelsFigure(data, RANKED_ROWS), ...origins].filter(Boolean);
  if (planInForce) return figures;
  const beside = planRows(recommendation?.nodes.length ?? 0) > 2 * RANKED_ROWS ? figures.splice(0, 2) : [];
  return [planTable(data), beside.length > 0 && html`<div class="stack top">${beside}</div>`, figures];
}

function singleNodeFigures(data: ReportData): Content {
  const { candidates } = data.analysis;
  // At the threshold every minimum is zero, and there is nothing to rank.
  const ranking = candidates[0].cost > 0 ? candidatesFigure(data) : !data.analysis.planInForce && planTable(data);
  // A ranking of one or two nodes is short, so the chart of levels fills the room below it.
  const filler = candidates.length <= 2 && levelsFigure(data, 4);
  return [filler ? html`<div class="stack">${ranking}${filler}</div>` : ranking, decayFigure(data)];
}
