import type { SparseMatrix } from "./matrix.ts";

export interface Components {
  readonly count: number;
  /** Each row's component. A row has entries only in its own component and in those with lower numbers. */
  readonly of: Int32Array;
}

/** Strongly connected components, by Tarjan's algorithm without recursion. */
export function stronglyConnectedComponents(matrix: SparseMatrix): Components {
  const { size, rowStart, column } = matrix;
  const FINISHED = size + 1;
  const of = new Int32Array(size);
  /** Zero until visited, then the visit's number, then FINISHED. */
  const visit = new Int32Array(size);
  const open = new Int32Array(size);
  const path = new Int32Array(size);
  const resumeAt = new Int32Array(size);
  const lowest = new Int32Array(size);
  let count = 0;
  let visits = 0;
  let openCount = 0;
  let depth = -1;

  const enter = (row: number): void => {
    path[++depth] = open[openCount++] = row;
    resumeAt[depth] = rowStart[row];
    lowest[depth] = visit[row] = ++visits;
  };

  for (let root = 0; root < size; root++) {
    if (visit[root] === 0) enter(root);
    while (depth >= 0) {
      const row = path[depth];
      const end = rowStart[row + 1];
      let entry = resumeAt[depth];
      let low = lowest[depth];
      for (; entry < end && visit[column[entry]] !== 0; entry++) low = Math.min(low, visit[column[entry]]);
      if (entry < end) {
        resumeAt[depth] = entry + 1;
        lowest[depth] = low;
        enter(column[entry]);
        continue;
      }
      depth--;
      if (low < visit[row]) {
        lowest[depth] = Math.min(lowest[depth], low);
        continue;
      }
      while (visit[row] !== FINISHED) {
        const member = open[--openCount];
        visit[member] = FINISHED;
        of[member] = count;
      }
      count++;
    }
  }
  return { count, of };
}
