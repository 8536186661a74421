import {
  forceCollide,
  forceLink,
  forceManyBody,
  forceSimulation,
  forceX,
  forceY,
  type SimulationNodeDatum,
} from "d3-force";
import type { NodeDirectory } from "../../../input/types.ts";
import type { Box, Point } from "../../charts/canvas.ts";
import type { Subnetwork } from "./subnetwork.ts";

/** Linked nodes attract and all repel. d3 seeds its own random numbers, so the same input gives the same picture. */
export function positionsByForce(subnetwork: Subnetwork, box: Box): Point[] {
  const bodies = startOnTree(subnetwork);
  const ticks = Math.round(Math.max(30, Math.min(100, 1800 / bodies.length)));
  const simulation = forceSimulation(bodies)
    .stop()
    .alphaDecay(4 / ticks)
    .force("link", forceLink(subnetwork.links.map(({ source, target }) => ({ source, target }))).distance(30))
    .force("charge", forceManyBody().strength(-70).theta(1))
    .force("x", forceX().strength(0.07))
    .force("y", forceY().strength(0.09));
  simulation.tick(ticks);
  // Pushing overlapping nodes apart is slow, so it gets only a few steps at the end.
  const reach = Math.max(...bodies.map(({ x, y }) => Math.abs(x) + Math.abs(y)));
  simulation.force("collide", forceCollide((0.4 * reach) / Math.sqrt(bodies.length))).tick(6);
  return fitToBox(bodies, box, 1.5);
}

type Body = SimulationNodeDatum & { x: number; y: number };

/** Puts a breadth-first tree on rings around the first node. From so untangled a start, a few steps of the simulation are enough. */
function startOnTree({ nodes, links }: Subnetwork): Body[] {
  const neighbours = nodes.map((): number[] => []);
  for (const { source, target } of links) {
    neighbours[source].push(target);
    neighbours[target].push(source);
  }
  const children = nodes.map((): number[] => []);
  const seen = new Set<number>();
  const bodies: Body[] = new Array(nodes.length);
  let leaves = 0;
  const polar = nodes.map(() => ({ depth: 0, turn: 0 }));
  const place = (node: number, depth: number): void => {
    const first = leaves;
    for (const child of children[node]) place(child, depth + 1);
    if (children[node].length === 0) leaves++;
    polar[node] = { depth, turn: (first + leaves) / 2 };
  };
  for (let root = 0; root < nodes.length; root++) {
    if (seen.has(root)) continue;
    const queue = [root];
    seen.add(root);
    for (const node of queue) {
      children[node] = [...new Set(neighbours[node])].filter((other) => !seen.has(other));
      for (const child of children[node]) seen.add(child);
      queue.push(...children[node]);
    }
    place(root, root === 0 ? 0 : 3);
  }
  polar.forEach(({ depth, turn }, node) => {
    const [radius, angle] = [45 * Math.sqrt(depth), (2 * Math.PI * turn) / leaves + 0.05 * depth];
    // Sines differ in their last bit between machines, and the simulation would magnify that, so the start is rounded.
    bodies[node] = { x: Math.round(radius * Math.cos(angle)), y: Math.round(radius * Math.sin(angle)) };
  });
  return bodies;
}

/** North is up, and distances are to scale at the middle latitude. The globe is cut at the widest empty band of longitude. */
export function positionsOnMap(
  subnetwork: Subnetwork,
  { lat, lon }: NonNullable<NodeDirectory["position"]>,
  box: Box,
): Point[] {
  const east = subnetwork.nodes.map((node) => ((lon[node] % 360) + 360) % 360);
  const sorted = east.toSorted((a, b) => a - b);
  const gaps = sorted.map((value, k) => value - (k > 0 ? sorted[k - 1] : sorted[sorted.length - 1] - 360));
  const westmost = sorted[gaps.indexOf(Math.max(...gaps))];
  const north = subnetwork.nodes.map((node) => lat[node]);
  // This is the equirectangular projection, in which a degree of longitude shrinks by the cosine of the latitude.
  const squeeze = Math.cos(((Math.min(...north) + Math.max(...north)) * Math.PI) / 360);
  const points = east.map((value, k) => ({ x: ((value - westmost + 360) % 360) * squeeze, y: -north[k] }));
  return fitToBox(points, box, 1);
}

/**
 * The indices of a few points that lie so far out that the rest would be drawn much larger without them, as Alaska and
 * Hawaii do on a map of the United States. A point is out if it is an interquartile range beyond a quartile.
 */
export function outlyingPoints(points: readonly Point[], box: Box): number[] {
  const [isWithinX, isWithinY] = (["x", "y"] as const).map((axis) => {
    const sorted = points.map((point) => point[axis]).sort((a, b) => a - b);
    const [lower, upper] = [0.25, 0.75].map((share) => sorted[Math.floor(share * sorted.length)]);
    return (point: Point): boolean => point[axis] >= 2 * lower - upper && point[axis] <= 2 * upper - lower;
  });
  const isCentral = points.map((point) => isWithinX(point) && isWithinY(point));
  const central = points.filter((_, k) => isCentral[k]);
  const magnification = (some: readonly Point[]): number => Math.min(...fitting(some, box).scales);
  const isWorthIt = central.length >= 0.85 * points.length && magnification(central) >= 1.5 * magnification(points);
  return isWorthIt ? points.flatMap((_, k) => (isCentral[k] ? [] : k)) : [];
}

/** The middle of the points, and the factors across and down by which they would fill the box. */
function fitting(points: readonly Point[], box: Box): { middle: Point; scales: [across: number, down: number] } {
  const range = (values: number[]): [middle: number, length: number] => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return [(low + high) / 2, Math.max(high - low, 1e-9)];
  };
  const [x, width] = range(points.map((point) => point.x));
  const [y, height] = range(points.map((point) => point.y));
  return { middle: { x, y }, scales: [(box.right - box.left) / width, (box.bottom - box.top) / height] };
}

/** Centres the points in the box, as large as fits, stretching one direction by at most `stretch`. */
function fitToBox(points: readonly Point[], box: Box, stretch: number): Point[] {
  const {
    middle,
    scales: [across, down],
  } = fitting(points, box);
  return points.map(({ x, y }) => ({
    x: (box.left + box.right) / 2 + (x - middle.x) * Math.min(across, down * stretch),
    y: (box.top + box.bottom) / 2 + (y - middle.y) * Math.min(down, across * stretch),
  }));
}
