/** A stable counting sort of the indices of `key`, taken in `order` if given, with where each key's run starts. */
export function sortByKey(
  key: Int32Array,
  keys: number,
  order?: Int32Array,
): { sorted: Int32Array; start: Int32Array } {
  const start = new Int32Array(keys + 1);
  for (let index = 0; index < key.length; index++) start[key[index] + 1]++;
  for (let k = 0; k < keys; k++) start[k + 1] += start[k];
  const next = start.slice();
  const sorted = new Int32Array(key.length);
  for (let place = 0; place < key.length; place++) {
    const index = order ? order[place] : place;
    sorted[next[key[index]]++] = index;
  }
  return { sorted, start };
}

/** One pass of the radix sort takes a digit of this base, whose counts stay in the cache. */
const RADIX = 2 ** 11;

/** A stable radix sort of the indices of `key`, which holds whole numbers from 0 up to `most`. */
export function sortByWholeNumber(key: Float64Array, most: number): Int32Array {
  const digits = new Int32Array(key.length);
  let order: Int32Array | undefined;
  for (let unit = 1; !order || unit <= most; unit *= RADIX) {
    for (let index = 0; index < key.length; index++) digits[index] = Math.floor(key[index] / unit) & (RADIX - 1);
    order = sortByKey(digits, RADIX, order).sorted;
  }
  return order;
}
