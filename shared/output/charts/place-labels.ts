import { type Box, type Point, TEXT_HEIGHT } from "./canvas.ts";

export interface Disc extends Point {
  readonly radius: number;
}

interface LabelRequest {
  /** The disc that it names. */
  readonly disc: Disc;
  readonly width: number;
  /** Where the disc's links lead: the label prefers another side. */
  readonly neighbours: readonly Point[];
  /** Whether it may lie over other discs if there is no free place. */
  readonly essential: boolean;
}

interface Placement {
  readonly at: Point;
  /** The end of the text that faces the disc, which stays there however wide the font turns out. */
  readonly anchor: "start" | "middle" | "end";
  /** From the disc's edge to the label. */
  readonly leader: readonly [Point, Point];
}

interface Surroundings {
  readonly discs: readonly Disc[];
  readonly bounds: Box;
  /** The distances from its disc at which a label may stand, the preferred one first. */
  readonly gaps: readonly number[];
}

const DIAGONAL = Math.SQRT1_2;
const DIRECTIONS: readonly Point[] = [
  { x: 1, y: 0 },
  { x: -1, y: 0 },
  { x: 0, y: -1 },
  { x: 0, y: 1 },
  { x: DIAGONAL, y: -DIAGONAL },
  { x: DIAGONAL, y: DIAGONAL },
  { x: -DIAGONAL, y: -DIAGONAL },
  { x: -DIAGONAL, y: DIAGONAL },
];

/**
 * Gives each label in turn the place beside its disc where it hides the fewest other discs, or null if there is no room.
 * Labels never overlap each other or leave the bounds.
 */
export function placeLabels(
  requests: readonly LabelRequest[],
  { discs, bounds, gaps }: Surroundings,
): (Placement | null)[] {
  const taken: Box[] = [];
  const named = new Set(requests.map(({ disc }) => disc));
  return requests.map((request) => {
    let best: (Placement & Box) | null = null;
    let leastHidden = request.essential ? Number.POSITIVE_INFINITY : 1;
    const directions = clearestFirst(request);
    for (const place of gaps.flatMap((gap) => directions.map((direction) => placeAt(request, direction, gap)))) {
      if (leastHidden === 0) break;
      if (!contains(bounds, place) || taken.some((other) => overlaps(other, place))) continue;
      let hidden = 0;
      for (const disc of discs) if (touches(place, disc)) hidden += named.has(disc) ? 100 : 1;
      if (hidden < leastHidden) [best, leastHidden] = [place, hidden];
    }
    if (best) taken.push(best);
    return best;
  });
}

function clearestFirst({ disc, neighbours }: LabelRequest): Point[] {
  const runsAlong = (direction: Point, to: Point): boolean => {
    const [x, y] = [to.x - disc.x, to.y - disc.y];
    return x * direction.x + y * direction.y > 0.8 * Math.hypot(x, y);
  };
  const crossings = DIRECTIONS.map((direction) => ({
    direction,
    count: neighbours.filter((to) => runsAlong(direction, to)).length,
  }));
  return crossings.sort((a, b) => a.count - b.count).map(({ direction }) => direction);
}

function placeAt({ disc, width }: LabelRequest, direction: Point, gap: number): Placement & Box {
  const outward = (distance: number): Point => ({
    x: disc.x + direction.x * distance,
    y: disc.y + direction.y * distance,
  });
  const near = outward(disc.radius + gap);
  const left = near.x + ((Math.sign(direction.x) - 1) * width) / 2;
  const top = near.y + ((Math.sign(direction.y) - 1) * TEXT_HEIGHT) / 2;
  return {
    left,
    top,
    right: left + width,
    bottom: top + TEXT_HEIGHT,
    at: { x: near.x, y: top + TEXT_HEIGHT / 2 },
    anchor: direction.x > 0 ? "start" : direction.x < 0 ? "end" : "middle",
    leader: [outward(disc.radius), outward(disc.radius + gap - 1)],
  };
}

function contains(outer: Box, inner: Box): boolean {
  return (
    inner.left >= outer.left && inner.right <= outer.right && inner.top >= outer.top && inner.bottom <= outer.bottom
  );
}

function overlaps(a: Box, b: Box): boolean {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

function touches(box: Box, { x, y, radius }: Disc): boolean {
  const across = Math.max(box.left - x, 0, x - box.right);
  const down = Math.max(box.top - y, 0, y - box.bottom);
  return across * across + down * down < radius * radius;
}
