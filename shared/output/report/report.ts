import { html } from "../html/markup.ts";
import { page } from "../html/page.ts";
import { answer, headline } from "./answer.ts";
import { comparison } from "./comparison.ts";
import { courseFigure } from "./course-figure.ts";
import { decayFigure } from "./decay-figure.ts";
import { networkFigure } from "./network/network-figure.ts";
import { caveats, howItWasRead } from "./provenance.ts";
import { rankingFigures } from "./ranking-figures.ts";
import type { ReportData } from "./report-data.ts";

const LIMITS = html`<h2>Limits of the model</h2>
<section class="card"><p>This is a deterministic SIS model: each node is well mixed, recovery gives no immunity, and rates and links never change, so it is no forecast of a real outbreak.
A budget is a lasting rise in a node’s curing rate, and the answer is only as good as the rates that went in.</p></section>
`;

/** report.html: one page, with no script and nothing to fetch. */
export function renderReport(data: ReportData): string {
  const { result } = data;

  return page(`${headline(result)} · sis-control`, [
    answer(data),
    html`<div class="grid">${[networkFigure(data), courseFigure(data), rankingFigures(data), decayFigure(data)]}</div>`,
    comparison(data),
    howItWasRead(data),
    caveats(data),
    LIMITS,
    html`<footer>Made by sis-control ${result.engineVersion}. That the infection dies out as stated was checked with a certificate, which is in nodes.csv. Exact figures are in result.json.</footer>`,
  ]);
}
