/** The array, or a copy with room for `length` entries. Pages never written cost no memory, so it grows by much. */
export function withRoom<T extends Int32Array | Float64Array | Uint8Array>(
  array: T,
  length: number,
  most: number = 4 * array.length,
): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, most));
  larger.set(array);
  return larger;
}
