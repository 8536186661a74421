type NumberArray = Int32Array | Float64Array | Uint8Array;

/** The array, or a copy with room for `length` entries or `ample`. Pages never written cost no memory. */
export function withRoom<T extends NumberArray>(array: T, length: number, ample: number = 4 * array.length): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, ample));
  larger.set(array);
  return larger;
}
