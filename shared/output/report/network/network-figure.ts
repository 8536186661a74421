import type { NodeDirectory } from "../../../input/types.ts";
import { formatCount, nodeTag } from "../../format.ts";
import { type Content, html, type Markup } from "../../html/markup.ts";
import { figure } from "../../html/parts.ts";
import { nodeName } from "../../node-name.ts";
import { type ReportData, worstLevel } from "../report-data.ts";
import { drawNetwork, FEW_NODES, NODE_AREA } from "./drawing.ts";
import { positionsByForce, positionsOnMap } from "./positions.ts";
import { pickSubnetwork, type Subnetwork } from "./subnetwork.ts";

/** Up to this size a network is drawn whole. Of a larger one `SUBNETWORK_SIZE` nodes are, as the force simulation is slow. */
const WHOLE_SIZE = 120;
const SUBNETWORK_SIZE = 60;
/** A map is quick to draw. This many nodes hold every county of the United States, and keep the page small. */
const MAP_SIZE = 3300;

interface MapPlaces {
  readonly position: NonNullable<NodeDirectory["position"]>;
  readonly unplaced: number;
  isPlaced(node: number): boolean;
}

export function networkFigure(data: ReportData): Markup {
  const { loaded, analysis, result } = data;
  const { nodes: size, directed } = result.network;
  const map = mapPlaces(data);
  const part = map
    ? pickSubnetwork(data, MAP_SIZE, map.isPlaced)
    : pickSubnetwork(data, size <= WHOLE_SIZE ? size : SUBNETWORK_SIZE, () => true);
  const points = map ? positionsOnMap(part, map.position, NODE_AREA) : positionsByForce(part, NODE_AREA);
  // More rings would drown the colours of a crowded map.
  const ringed = new Set(part.nodes.filter((node) => analysis.recommendation?.budget[node]).slice(0, WHOLE_SIZE));
  const nodes = part.nodes.map((node, k) => ({
    ...points[k],
    name: nodeTag(nodeName(loaded.nodes, node), 32),
    level: analysis.endemicLevel[node],
    treated: ringed.has(node),
  }));

  const arrows = directed && nodes.length <= FEW_NODES;
  const ring = html`<circle cx="12" cy="7" r="5.5" stroke-width="2.2" class="ring"/>`;
  const persists = worstLevel(data.analysis) > 0;
  return figure({
    title: persists ? "Where the infection settles" : "The network",
    legend: ringed.size > 0 ? [[ring, treatedMeaning(ringed.size, result.recommendation?.treatedNodes ?? 0)]] : [],
    chart: drawNetwork(nodes, part.links, arrows),
    caption: [
      describePart(data, part, map),
      !persists && " No infection persists at any node.",
      part.links.length > 0 && describeLinks(part, directed, arrows),
      map ? " Placed by latitude and longitude, north up." : size > 1 && " Positions are not geographic.",
    ],
  });
}

/** A map, unless it would leave out most of the nodes or the first one to treat. */
function mapPlaces({ loaded, analysis, result }: ReportData): MapPlaces | undefined {
  const { position } = loaded.nodes;
  if (!position) return undefined;
  const isPlaced = (node: number): boolean => Number.isFinite(position.lat[node] + position.lon[node]);
  let unplaced = 0;
  for (let node = 0; node < result.network.nodes; node++) if (!isPlaced(node)) unplaced++;
  const firstToTreat = analysis.recommendation?.nodes.at(0);
  const showsTreated = firstToTreat === undefined || isPlaced(firstToTreat);
  return showsTreated && unplaced <= result.network.nodes / 2 ? { position, unplaced, isPlaced } : undefined;
}

function treatedMeaning(shown: number, total: number): string {
  return shown === total ? "To be treated" : `To be treated (${formatCount(shown)} of ${formatCount(total)} marked)`;
}

function describePart(data: ReportData, part: Subnetwork, map: MapPlaces | undefined): string {
  const { loaded, result } = data;
  const { nodes } = result.network;
  const unplaced = map?.unplaced ?? 0;
  const missing = unplaced > 0 ? ` Left out for lack of a position: ${formatCount(unplaced, "node")}.` : "";
  const noMap =
    loaded.nodes.position && !map
      ? " Positions are missing for too many nodes, or for the first to treat, to draw a map."
      : "";
  if (part.nodes.length === nodes - unplaced) return `${formatCount(part.nodes.length, "node")}.${missing}${noMap}`;
  const kinds = `${result.recommendation?.treatedNodes ? "the first to treat, " : ""}the ${worstLevel(data.analysis) > 0 ? "worst hit" : "most exposed"}`;
  return `Only ${formatCount(part.nodes.length)} of ${formatCount(nodes, "node")} are shown: ${kinds} and their closest neighbours.${missing}${noMap}`;
}

function describeLinks({ links, hasEveryLink }: Subnetwork, directed: boolean, arrows: boolean): Content {
  return [
    !hasEveryLink && " Only the strongest links are drawn.",
    hasEveryLink && links.some(({ rate }) => rate !== links[0].rate) && " Thicker links are stronger.",
    directed && (arrows ? " Arrows show who infects whom." : " The direction of links is not shown."),
  ];
}
