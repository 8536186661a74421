import { scaleLinear } from "d3-scale";
import { type Box, CHART_WIDTH, canvas, fitText, type Point, segment, text, textWidth } from "../../charts/canvas.ts";
import { type Disc, placeLabels } from "../../charts/place-labels.ts";
import { formatPercent } from "../../format.ts";
import { type Content, html, type Markup } from "../../html/markup.ts";
import type { SubnetworkLink } from "./subnetwork.ts";

interface DrawnNode extends Point {
  readonly name: string;
  readonly level: number;
  readonly treated: boolean;
}

const PICTURE: Box = { left: 0, top: 0, right: CHART_WIDTH, bottom: 300 };
/** Where the middles of nodes may lie. */
export const NODE_AREA: Box = { left: 22, top: 18, right: CHART_WIDTH - 22, bottom: PICTURE.bottom - 18 };
/** With more nodes than this, a label and arrows for each would hide the picture. */
export const FEW_NODES = 30;

/** The colours run from light to dark, so that they can be told apart in grey too. */
const RAMP = ["#fff4d9", "#fdc877", "#f08a3a", "#c2431c", "#6b1414"];
const shade = scaleLinear([0, 0.25, 0.5, 0.75, 1], RAMP);

/** The first nodes are the most important: they are drawn on top, and labelled. */
export function drawNetwork(nodes: readonly DrawnNode[], links: readonly SubnetworkLink[], arrows: boolean): Markup {
  const radius = Math.max(1.6, Math.min(11, 44 / Math.sqrt(nodes.length)));
  const highest = Math.max(...nodes.map(({ level }) => level));
  // The fewer the treated nodes, the larger they can be drawn.
  const treatedCount = nodes.filter(({ treated }) => treated).length;
  const treatedRadius = Math.max(radius, Math.min(5, Math.max(2.4, 18 / Math.sqrt(treatedCount))));
  const discs = nodes.map(({ x, y, treated }) => {
    const core = treated ? treatedRadius : radius;
    return { x, y, core, radius: treated ? core + Math.min(4, 0.6 * core) : core };
  });
  const circles = nodes.map(({ x, y, name, level, treated }, k) => {
    const { core, radius: outer } = discs[k];
    const tooltip = html`<title>${name}: ${formatPercent(level)}</title>`;
    const width = 0.6 * (outer - core);
    return [
      treated && html`<circle cx="${x}" cy="${y}" r="${outer - width / 2}" stroke-width="${width}" class="ring"/>`,
      html`<circle cx="${x}" cy="${y}" r="${core}" fill="${shade(highest > 0 ? level / highest : 0)}">${tooltip}</circle>`,
    ];
  });
  return canvas("The network, coloured by the long-run infected share", PICTURE.bottom + (highest > 0 ? 46 : 0), [
    drawLinks(discs, links, arrows),
    html`<g class="nodes" stroke-width="${Math.min(0.6, radius / 8)}">${circles.reverse()}</g>`,
    drawLabels(nodes, discs, links),
    highest > 0 && drawColourScale(highest),
  ]);
}

function drawLinks(discs: readonly Disc[], links: readonly SubnetworkLink[], arrows: boolean): Markup {
  const strongest = Math.max(...links.map(({ rate }) => rate));
  const crowded = discs.length > FEW_NODES;
  const lines = links.map(({ source, target, rate }) => {
    const [from, to] = [discs[source], discs[target]];
    const width = (crowded ? 0.3 : 0.6) + 1.3 * Math.sqrt(rate / strongest);
    return [
      html`<path d="M${from.x} ${from.y}L${to.x} ${to.y}" stroke-width="${width}"/>`,
      arrows && arrowhead(from, to),
    ];
  });
  return html`<g class="links" opacity="${crowded ? 0.5 : 0.7}">${lines}</g>`;
}

function arrowhead(from: Point, to: Disc): Content {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  if (length < 2 * to.radius + 8) return null;
  const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
  const at = (back: number, aside: number): Markup =>
    html`${to.x - dx * (to.radius + back) - dy * aside} ${to.y - dy * (to.radius + back) + dx * aside}`;
  return html`<path d="M${at(1.5, 0)}L${at(8, 2.6)}L${at(8, -2.6)}Z" class="arrow"/>`;
}

function drawLabels(nodes: readonly DrawnNode[], discs: readonly Disc[], links: readonly SubnetworkLink[]): Content {
  const few = nodes.length <= FEW_NODES;
  const names = nodes.slice(0, few ? FEW_NODES : 10).map(({ name }) => fitText(name, 140));
  const requests = names.map((name, k) => ({
    disc: discs[k],
    width: textWidth(name),
    essential: k < 5,
    neighbours: links
      .filter(({ source, target }) => source === k || target === k)
      .map(({ source, target }) => discs[source === k ? target : source]),
  }));
  // Among many nodes, a label needs a leader line to show which one it names.
  return placeLabels(requests, { discs, bounds: PICTURE, gaps: few ? [3] : [7, 16, 34] }).map(
    (place, k) =>
      place && [
        !few && segment(...place.leader, "leader"),
        text(place.at, place.anchor, names[k], nodes[k].treated ? "strong halo" : "name halo"),
      ],
  );
}

function drawColourScale(highest: number): Content {
  const [left, width, top] = [110, 180, PICTURE.bottom + 8];
  const stops = RAMP.map((colour, k) => html`<stop offset="${25 * k}%" stop-color="${colour}"/>`);
  return [
    html`<linearGradient id="ramp">${stops}</linearGradient>`,
    html`<rect x="${left}" y="${top}" width="${width}" height="11" rx="2" fill="url(#ramp)" class="axis" stroke-width=".5"/>`,
    text({ x: left - 6, y: top + 5.5 }, "end", "0%"),
    text({ x: left + width + 6, y: top + 5.5 }, "start", formatPercent(highest)),
    text({ x: CHART_WIDTH / 2, y: top + 27 }, "middle", "Infected in the long run, without treatment", "name"),
  ];
}
