import { ROLE_FILE_NAMES } from "../../input/file-roles.ts";
import type { ResultsIndex } from "../../schema/results-index.ts";
import { formatCount, shorten } from "../format.ts";
import { type Content, html } from "../html/markup.ts";
import { page } from "../html/page.ts";
import { isolated, tiles } from "../html/parts.ts";
import { datasetTable } from "./dataset-table.ts";
import { groupSiblings, ownName } from "./groups.ts";
import { seriesFigures } from "./series-figures.ts";

const STATUS_NAMES = { succeeded: "Succeeded", failed: "Failed", waiting: "Waiting for files", pending: "Pending" };

/** results/index.html: every dataset's status and report, with charts along each series. */
export function renderIndexPage({ datasets, unusableKeys, ignoredKeys = [] }: ResultsIndex): string {
  const counts = Object.entries(STATUS_NAMES).map(([status, name]) => ({
    name,
    value: formatCount(datasets.filter((entry) => entry.status === status).length),
  }));
  const short = datasets.filter(
    ({ status, lastSuccess }) => status === "succeeded" && lastSuccess?.verdict === "insufficient",
  );
  const sections = groupSiblings(datasets).map((group) => {
    const { parent, entries, isSequence } = group;
    const span = isSequence && `${ownName(entries[0].dataset)} to ${ownName(entries[entries.length - 1].dataset)}`;
    return [
      html`<h2>${isolated((parent && `${parent}/`) || span || "Datasets")}</h2>`,
      seriesFigures(group),
      datasetTable(entries),
    ];
  });
  return page("Results · sis-control", [
    html`<header class="card treated"><span class="badge">sis-control</span><h1>${formatCount(datasets.length, "dataset")}</h1>
${datasets.length === 0 && html`<p class="lead">To add one, put an adjacency file in a folder under inputs/.</p>`}${
  short.length > 0 &&
  html`<p class="caution"><b>Not enough.</b> In ${formatCount(short.length, "dataset")}, no plan found within the limits does what was asked.</p>`
}${tiles(counts)}</header>`,
    keyList(
      "Files that were not read",
      `A dataset reads only ${ROLE_FILE_NAMES}. Rename any of these that it needs.`,
      ignoredKeys,
    ),
    sections,
    keyList("Files that were left out", "These paths cannot name a dataset. Rename their folders.", unusableKeys),
    html`<footer>As of the last sweep. The same is in index.json, and each dataset’s present status in its latest.json.</footer>`,
  ]);
}

function keyList(title: string, advice: string, keys: readonly string[]): Content {
  return (
    keys.length > 0 &&
    html`<h2>${title}</h2><section class="card"><p>${advice}</p>
<ul>${keys.map((key) => html`<li>${isolated(shorten(key, 200))}</li>`)}</ul></section>`
  );
}
