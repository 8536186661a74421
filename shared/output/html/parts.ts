import type { Notice } from "../../schema/notice.ts";
import { shorten } from "../format.ts";
import { type Content, html, type Markup } from "./markup.ts";

export interface Tile {
  readonly name: string;
  readonly value: string;
  readonly note?: string;
}

/** A row of headline figures. */
export function tiles(items: readonly Tile[]): Markup {
  const entries = items.map(
    ({ name, value, note }) =>
      html`<div><dt>${name}</dt><dd><b>${value}</b>${note && html`<small>${note}</small>`}</dd></div>`,
  );
  return html`<dl class="tiles">${entries}</dl>`;
}

export interface Figure {
  readonly title: string;
  /** Each entry is a key, drawn around the point (12, 7), and its meaning. */
  readonly legend?: readonly (readonly [key: Markup, meaning: string])[];
  readonly chart: Content;
  readonly caption: Content;
}

export function figure({ title, legend = [], chart, caption }: Figure): Markup {
  const keys = legend.map(
    ([key, meaning]) => html`<li><svg width="24" height="14" aria-hidden="true">${key}</svg>${meaning}</li>`,
  );
  return html`<figure class="card"><h3>${title}</h3>${keys.length > 0 && html`<ul class="legend">${keys}</ul>`}
${chart}
<figcaption>${caption}</figcaption></figure>
`;
}

/** Users' text, kept from reordering what stands around it if it runs from right to left. */
export function isolated(text: string): Markup {
  return html`<bdi>${text}</bdi>`;
}

/** A notice that a reader must not miss. */
export function caution({ message }: Notice): Markup {
  return html`<p class="caution"><b>Take care.</b> ${shorten(message, 1000)}</p>`;
}
