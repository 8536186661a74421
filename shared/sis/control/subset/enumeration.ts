/** Up to this many sets, a search is given the work to try them all. */
const COUNTABLE_SETS = 5000;

export function areCountable(nodes: number, count: number): boolean {
  let sets = 1;
  for (let k = 0; k < Math.min(count, nodes - count) && sets <= COUNTABLE_SETS; k++)
    sets = (sets * (nodes - k)) / (k + 1);
  return sets <= COUNTABLE_SETS;
}

/**
 * Every set of `count` of the nodes that passes `mayWork`, in lexical order, by branch and bound. The test must be
 * monotone: if a set fails, so do its subsets. A branch ends once all the nodes that it has not passed over fail
 * together, which is soon if the likeliest nodes come first.
 */
export function* setsOf(
  nodes: readonly number[],
  count: number,
  mayWork: (nodes: readonly number[]) => boolean = () => true,
): Generator<number[]> {
  const size = Math.min(count, nodes.length);
  const places: number[] = [];
  for (let next = 0, hasPassedOver = false; ; ) {
    const chosen = places.map((place) => nodes[place]);
    const isComplete = places.length === size;
    if (isComplete && mayWork(chosen)) yield chosen;
    const hasRoom = !isComplete && nodes.length - next >= size - places.length;
    if (hasRoom && (!hasPassedOver || mayWork([...chosen, ...nodes.slice(next)]))) {
      places.push(next++);
      hasPassedOver = false;
    } else {
      const last = places.pop();
      if (last === undefined) return;
      [next, hasPassedOver] = [last + 1, true];
    }
  }
}
