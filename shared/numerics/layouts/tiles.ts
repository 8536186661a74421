import type { SparseMatrix } from "../sparse/matrix.ts";
import { newVector, sharedIndices, sharedVector } from "../vector.ts";

/**
 * Tall tiles, stored a row of tiles at a time. A product then reads x in short runs and not at random, which makes it
 * several times as fast on a million well-mixed nodes.
 */
export interface Tiles {
  readonly kind: "tiles";
  readonly rows: number;
  readonly across: number;
  /** If so, only the lower triangle is stored, and each entry serves both directions. */
  readonly symmetric: boolean;
  /** Where each tile's entries start. */
  readonly start: Int32Array;
  /** The row within the tile in the high bits, and the column in the low ones. */
  readonly place: Int32Array;
  readonly value: Float64Array;
}

const COLUMN_BITS = 13;
const ROW_BITS = 17;
const WIDTH = 1 << COLUMN_BITS;
const HEIGHT = 1 << ROW_BITS;

// A tile's columns of x and of the product are copied here, which brings them into the cache in one sweep.
const columnInput = newVector(WIDTH);
const columnOutput = newVector(WIDTH);
/** Its rows of x and of the product, in pairs, so that both come in one cache line. */
const rowPairs = newVector(2 * HEIGHT);

/** Undefined if the matrix is small or few entries lie far from the diagonal, as the cache then copes already. */
export function tilesOf(matrix: SparseMatrix, rows: number, symmetric: boolean): Tiles | undefined {
  if (rows <= HEIGHT) return undefined;
  const { rowStart, column } = matrix;
  const across = Math.ceil(matrix.size / WIDTH);
  const start = new Int32Array(across * Math.ceil(rows / HEIGHT) + 1);
  let far = 0;
  for (let row = 0; row < rows; row++) {
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      if (symmetric && column[entry] > row) continue;
      start[(row >> ROW_BITS) * across + (column[entry] >> COLUMN_BITS) + 1]++;
      if (Math.abs(column[entry] - row) > HEIGHT / 2) far++;
    }
  }
  for (let tile = 1; tile < start.length; tile++) start[tile] += start[tile - 1];
  const entries = start[start.length - 1];
  if (far < 0.1 * entries) return undefined;

  const next = start.slice();
  const place = sharedIndices(entries);
  const value = sharedVector(entries);
  for (let row = 0; row < rows; row++) {
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      if (symmetric && column[entry] > row) continue;
      const slot = next[(row >> ROW_BITS) * across + (column[entry] >> COLUMN_BITS)]++;
      place[slot] = ((row & (HEIGHT - 1)) << COLUMN_BITS) | (column[entry] & (WIDTH - 1));
      value[slot] = matrix.value[entry];
    }
  }
  return { kind: "tiles", rows, across, symmetric, start, place, value };
}

export function multiplyTiles(tiles: Tiles, x: Float64Array, out: Float64Array): void {
  out.fill(0, 0, tiles.rows);
  for (let first = 0; first < tiles.rows; first += HEIGHT) {
    const end = Math.min(first + HEIGHT, tiles.rows);
    loadRows(x.subarray(first, end));
    addRowOfTiles(tiles, first / HEIGHT, x, out);
    storeRows(out.subarray(first, end));
  }
}

// Each loop has a function of its own, as V8 compiles one that is called often better than a loop it has to enter midway.

function loadRows(x: Float64Array): void {
  for (let i = 0; i < x.length; i++) {
    rowPairs[2 * i] = x[i];
    rowPairs[2 * i + 1] = 0;
  }
}

function storeRows(out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] += rowPairs[2 * i + 1];
}

function addRowOfTiles(tiles: Tiles, down: number, x: Float64Array, out: Float64Array): void {
  for (let k = 0, tile = down * tiles.across; k < tiles.across; k++, tile++) {
    if (tiles.start[tile] === tiles.start[tile + 1]) continue;
    columnInput.set(x.subarray(k * WIDTH, (k + 1) * WIDTH));
    if (!tiles.symmetric) {
      addTile(tiles, tile);
      continue;
    }
    const columns = out.subarray(k * WIDTH, (k + 1) * WIDTH);
    columnOutput.set(columns);
    addTileAndMirror(tiles, tile);
    columns.set(columnOutput.subarray(0, columns.length));
  }
}

// Below, 13 and 8191 are COLUMN_BITS and WIDTH − 1, which a bundler would turn into variables.

function addTile({ start, place, value }: Tiles, tile: number): void {
  const input = columnInput;
  const pairs = rowPairs;
  const end = start[tile + 1];
  for (let entry = start[tile]; entry < end; entry++) {
    pairs[((place[entry] >> 13) << 1) | 1] += value[entry] * input[place[entry] & 8191];
  }
}

function addTileAndMirror({ start, place, value }: Tiles, tile: number): void {
  const input = columnInput;
  const output = columnOutput;
  const pairs = rowPairs;
  const end = start[tile + 1];
  for (let entry = start[tile]; entry < end; entry++) {
    const pair = (place[entry] >> 13) << 1;
    const column = place[entry] & 8191;
    const rate = value[entry];
    output[column] += rate * pairs[pair];
    pairs[pair | 1] += rate * input[column];
  }
}
