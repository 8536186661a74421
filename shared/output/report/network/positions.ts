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

/** Linked nodes attract and all repel. d3 seeds its own random numbers, so the same part gives the same picture. */
export function positionsByForce(part: Subnetwork, box: Box): Point[] {
  const bodies = startOnTree(part);
  const ticks = Math.round(Math.max(30, Math.min(100, 1800 / bodies.length)));
  const simulation = forceSimulation(bodies)
    .stop()
    .alphaDecay(4 / ticks)
    .force("link", forceLink(part.links.map(({ source, target }) => ({ source, target }))).distance(30))
    .force("charge", forceManyBody().strength(-70).theta(1))
    .force("x", forceX().strength(0.07))
    .force("y", forceY().strength(0.09));
  simulation.tick(ticks);
  // Last, and briefly as it is slow, nodes that would overlap are pushed apart.
  const reach = Math.max(...bodies.map(({ x, y }) => Math.abs(x) + Math.abs(y)));
  simulation.force("collide", forceCollide((0.4 * reach) / Math.sqrt(bodies.length))).tick(6);
  return fitToBox(bodies, box, 1.5);
}

type Body = SimulationNodeDatum & { x: number; y: number };

/** Rings around the first node, by a breadth-first tree: from such an untangled start, a few ticks are enough. */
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
    // Rounded, so that the last bit of a sine cannot grow into another picture.
    bodies[node] = { x: Math.round(radius * Math.cos(angle)), y: Math.round(radius * Math.sin(angle)) };
  });
  return bodies;
}

/** North up, to scale at the middle latitude, and cut at the widest empty band of longitude. */
export function positionsOnMap(
  part: Subnetwork,
  { lat, lon }: NonNullable<NodeDirectory["position"]>,
  box: Box,
): Point[] {
  const east = part.nodes.map((node) => ((lon[node] % 360) + 360) % 360);
  const sorted = east.toSorted((a, b) => a - b);
  const gaps = sorted.map((value, k) => value - (k > 0 ? sorted[k - 1] : sorted[sorted.length - 1] - 360));
  const westmost = sorted[gaps.indexOf(Math.max(...gaps))];
  const north = part.nodes.map((node) => lat[node]);
  const squeeze = Math.cos(((Math.min(...north) + Math.max(...north)) * Math.PI) / 360);
  const points = east.map((value, k) => ({ x: ((value - westmost + 360) % 360) * squeeze, y: -north[k] }));
  return fitToBox(points, box, 1);
}

/** Centres the points in the box, as large as fits, stretching one direction by at most `stretch`. */
function fitToBox(points: readonly Point[], box: Box, stretch: number): Point[] {
  const range = (values: number[]): [middle: number, length: number] => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return [(low + high) / 2, Math.max(high - low, 1e-9)];
  };
  const [middleX, width] = range(points.map(({ x }) => x));
  const [middleY, height] = range(points.map(({ y }) => y));
  const [across, down] = [(box.right - box.left) / width, (box.bottom - box.top) / height];
  return points.map(({ x, y }) => ({
    x: (box.left + box.right) / 2 + (x - middleX) * Math.min(across, down * stretch),
    y: (box.top + box.bottom) / 2 + (y - middleY) * Math.min(down, across * stretch),
  }));
}
