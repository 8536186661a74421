import type { NodeDirectory } from "../../../input/types.ts";
import type { Point } from "../../charts/canvas.ts";
import { formatCount } from "../../format.ts";
import { worstLevel } from "../../inside-levels.ts";
import type { ReportData } from "../report-data.ts";
import { NODE_AREA } from "./drawing.ts";
import { outlyingPoints, positionsByForce, positionsOnMap } from "./positions.ts";
import { pickSubnetwork, type Subnetwork } from "./subnetwork.ts";

/** The force simulation is slow, so a network of more than WHOLE_SIZE nodes shows only SUBNETWORK_SIZE of them. */
const WHOLE_SIZE = 120;
const SUBNETWORK_SIZE = 60;
/** A map is quick to draw. This many nodes hold every county of the United States, and keep the page small. */
const MAP_SIZE = 3300;
/** A map is not cropped if that would cut off a treated node, or one of this many worst-hit ones. */
const ALWAYS_ON_MAP = 30;

/** Which nodes the picture shows, and where. */
interface View {
  readonly subnetwork: Subnetwork;
  /** One for each node of the subnetwork. */
  readonly points: readonly Point[];
  /** Sentences on what is shown, what is left out, and what the positions mean. */
  readonly description: string;
}

type Position = NonNullable<NodeDirectory["position"]>;

export function chooseView(data: ReportData): View {
  const { position } = data.loaded.nodes;
  const size = data.result.network.nodes;
  const map = position && mapView(data, position);
  if (map) return map;
  const subnetwork = pickSubnetwork(data, size <= WHOLE_SIZE ? size : SUBNETWORK_SIZE, () => true);
  const noMap = position ? " Positions are missing for too many nodes, or for the first to treat, to draw a map." : "";
  return {
    subnetwork,
    points: positionsByForce(subnetwork, NODE_AREA),
    description: `${describeChoice(data, subnetwork, size)}${noMap}${size > 1 ? " Positions are not geographic." : ""}`,
  };
}

/** Undefined if a map would leave out most of the nodes, or the first one to treat. */
function mapView(data: ReportData, position: Position): View | undefined {
  const { recommendation, endemicLevel } = data.analysis;
  const size = data.result.network.nodes;
  const isPlaced = (node: number): boolean => Number.isFinite(position.lat[node] + position.lon[node]);
  let unplaced = 0;
  for (let node = 0; node < size; node++) if (!isPlaced(node)) unplaced++;
  const firstToTreat = recommendation?.nodes.at(0);
  if (unplaced > size / 2 || (firstToTreat !== undefined && !isPlaced(firstToTreat))) return undefined;

  const whole = pickSubnetwork(data, MAP_SIZE, isPlaced);
  const outlying = new Set(
    outlyingPoints(positionsOnMap(whole, position, NODE_AREA), NODE_AREA).map((k) => whole.nodes[k]),
  );
  const worstHit = whole.nodes.toSorted((a, b) => endemicLevel[b] - endemicLevel[a]).slice(0, ALWAYS_ON_MAP);
  const treated = whole.nodes.filter((node) => recommendation?.budget[node]);
  const isCropped = outlying.size > 0 && ![...worstHit, ...treated].some((node) => outlying.has(node));
  const central = new Set(whole.nodes.filter((node) => !outlying.has(node)));
  const subnetwork = isCropped ? pickSubnetwork(data, MAP_SIZE, (node) => central.has(node)) : whole;
  const sentences = [
    describeChoice(data, whole, size - unplaced),
    "Placed by latitude and longitude, north up.",
    isCropped &&
      `Beyond the edge of the map: ${formatCount(outlying.size, "outlying node")}, untreated and not among the worst hit.`,
    unplaced > 0 && `Left out for lack of a position: ${formatCount(unplaced, "node")}.`,
  ];
  return {
    subnetwork,
    points: positionsOnMap(subnetwork, position, NODE_AREA),
    description: sentences.filter(Boolean).join(" "),
  };
}

function describeChoice(data: ReportData, { nodes }: Subnetwork, eligible: number): string {
  const { result } = data;
  if (nodes.length === eligible) return `${formatCount(eligible, "node")}.`;
  const kinds = `${result.recommendation?.treatedNodes ? "the first to treat, " : ""}the ${worstLevel(data) > 0 ? "worst hit" : "most exposed"}`;
  return `Only ${formatCount(nodes.length)} of ${formatCount(result.network.nodes, "node")} are shown: ${kinds} and their closest neighbours.`;
}
