import { shorten } from "../format.ts";
import { type Content, html, type Markup } from "../html/markup.ts";

/** Narrow enough that the text of a chart can still be read when it is scaled to a phone. */
export const CHART_WIDTH = 400;
export const TEXT_HEIGHT = 14;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export function canvas(description: string, height: number, content: Content): Markup {
  return html`<svg viewBox="0 0 ${CHART_WIDTH} ${height}" role="img" aria-label="${description}">${content}</svg>`;
}

/** Text whose vertical middle is at the point. */
export function text({ x, y }: Point, anchor: "start" | "middle" | "end", content: string, style = ""): Markup {
  return html`<text x="${x}" y="${y + 4}" text-anchor="${anchor}" class="${style}">${content}</text>`;
}

export function segment(from: Point, to: Point, style: string): Markup {
  return html`<path d="M${from.x} ${from.y}L${to.x} ${to.y}" class="${style}"/>`;
}

/** Estimates the width of text on the high side, as the reader's font is not known. */
export function textWidth(content: string): number {
  let width = 0;
  for (const character of content) {
    if (character > "\u052f") width += character > "\uffff" ? 16 : 13;
    else if (/[MWmw@%ЖШЩЮМФжшщюмф]/.test(character)) width += 12;
    else if (/[ .,:;'|()ijlft-]/.test(character)) width += 4.6;
    else width += character === character.toLowerCase() ? 7.6 : 9.4;
  }
  return width;
}

/** Users' text, shortened until it is no wider than `width`. */
export function fitText(content: string, width: number): string {
  let fitted = shorten(content, 60);
  for (let length = 59; length >= 3 && textWidth(fitted) > width; length--) fitted = shorten(fitted, length);
  return fitted;
}
