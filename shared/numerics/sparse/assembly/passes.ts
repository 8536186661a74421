// The passes of ../../passes.ts, which says what each computes. They take two entries at a time, up to `end` bytes.

function at(vector: usize, i: usize): v128 {
  return v128.load(vector + i);
}

function put(vector: usize, i: usize, pair: v128): void {
  v128.store(vector + i, pair);
}

function plusProduct(pair: v128, a: v128, b: v128): v128 {
  return f64x2.add(pair, f64x2.mul(a, b));
}

function plusScaled(pair: v128, factor: f64, other: v128): v128 {
  return plusProduct(pair, f64x2.splat(factor), other);
}

/** What the last pass that sums has made of the even and the odd entries. */
let even: f64 = 0;
let odd: f64 = 0;

function keepSums(pair: v128): void {
  even = f64x2.extract_lane(pair, 0);
  odd = f64x2.extract_lane(pair, 1);
}

export function evenSum(): f64 {
  return even;
}

export function oddSum(): f64 {
  return odd;
}

/** `pmax` ignores a NaN. So a caller that must notice one also adds up its sizes in `sum`, where a NaN shows. */
function largest(most: v128, sum: v128): f64 {
  const total = f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
  return total >= 0 ? max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1)) : NaN;
}

export function dot(end: usize, a: usize, b: usize): void {
  let sum = f64x2.splat(0);
  for (let i: usize = 0; i < end; i += 16) sum = plusProduct(sum, at(a, i), at(b, i));
  keepSums(sum);
}

export function addScaled(end: usize, target: usize, source: usize, factor: f64, kept: f64): void {
  const factors = f64x2.splat(factor);
  const keep = f64x2.splat(kept);
  for (let i: usize = 0; i < end; i += 16) {
    put(target, i, plusProduct(f64x2.mul(keep, at(target, i)), factors, at(source, i)));
  }
}

export function addProduct(end: usize, target: usize, a: usize, b: usize, factor: f64, kept: f64): void {
  const factors = f64x2.splat(factor);
  const keep = f64x2.splat(kept);
  for (let i: usize = 0; i < end; i += 16) {
    put(target, i, plusProduct(f64x2.mul(keep, at(target, i)), factors, f64x2.mul(at(a, i), at(b, i))));
  }
}

export function weightedSize(end: usize, vector: usize, weight: usize): f64 {
  let most = f64x2.splat(0);
  let sum = most;
  for (let i: usize = 0; i < end; i += 16) {
    const size = f64x2.mul(f64x2.abs(at(vector, i)), at(weight, i));
    most = f64x2.pmax(most, size);
    sum = f64x2.add(sum, size);
  }
  return largest(most, sum);
}

export function subtractFromDiagonal(end: usize, diagonal: usize, x: usize, image: usize): void {
  const removed = f64x2.splat(Infinity);
  let sum = f64x2.splat(0);
  for (let i: usize = 0; i < end; i += 16) {
    const own = at(diagonal, i);
    const entry = at(x, i);
    const result = v128.and(f64x2.sub(f64x2.mul(own, entry), at(image, i)), f64x2.ne(own, removed));
    put(image, i, result);
    sum = plusProduct(sum, entry, result);
  }
  keepSums(sum);
}

// biome-ignore format: the arguments are one list of addresses.
export function advance(end: usize, x: usize, residual: usize, direction: usize, image: usize, weight: usize, norm: usize, step: f64): f64 {
  const steps = f64x2.splat(step);
  let most = f64x2.splat(0);
  let sum = most;
  for (let i: usize = 0; i < end; i += 16) {
    const left = f64x2.sub(at(residual, i), f64x2.mul(steps, at(image, i)));
    put(residual, i, left);
    put(x, i, plusProduct(at(x, i), steps, at(direction, i)));
    sum = plusProduct(sum, left, f64x2.mul(left, at(weight, i)));
    most = f64x2.pmax(most, f64x2.mul(f64x2.abs(left), at(norm, i)));
  }
  keepSums(sum);
  return largest(most, f64x2.splat(0));
}

export function jacobiStep(end: usize, diagonal: usize, residual: usize, x: usize, change: usize): void {
  for (let i: usize = 0; i < end; i += 16) {
    const step = f64x2.div(at(residual, i), at(diagonal, i));
    put(change, i, step);
    put(x, i, f64x2.add(at(x, i), step));
  }
}

// biome-ignore format: the arguments are one list of addresses.
export function threeTermStep(end: usize, image: usize, current: usize, previous: usize, mass: usize, a: f64, b: f64, c: f64): void {
  const ofImage = f64x2.splat(a);
  const ofCurrent = f64x2.splat(b);
  const ofPrevious = f64x2.splat(c);
  let sum = f64x2.splat(0);
  for (let i: usize = 0; i < end; i += 16) {
    const first = f64x2.mul(ofImage, f64x2.div(at(image, i), at(mass, i)));
    const next = plusProduct(plusProduct(first, ofCurrent, at(current, i)), ofPrevious, at(previous, i));
    put(previous, i, next);
    sum = plusProduct(sum, f64x2.mul(at(mass, i), next), next);
  }
  keepSums(sum);
}

export function correct(end: usize, x: usize, correction: usize, floor: f64): f64 {
  const zero = f64x2.splat(0);
  const half = f64x2.splat(0.5);
  const one = f64x2.splat(1);
  const floors = f64x2.splat(floor);
  let most = zero;
  let sum = zero;
  for (let i: usize = 0; i < end; i += 16) {
    const before = at(x, i);
    const after = f64x2.add(before, at(correction, i));
    const level = plusProduct(floors, half, f64x2.add(f64x2.abs(before), f64x2.abs(after)));
    const size = f64x2.div(f64x2.abs(at(correction, i)), level);
    put(x, i, f64x2.pmin(f64x2.pmax(after, zero), one));
    most = f64x2.pmax(most, size);
    sum = f64x2.add(sum, size);
  }
  return largest(most, sum);
}

// biome-ignore format: the arguments are the addresses, and then a row of weights for each result.
export function combine(
  end: usize, value: usize, slope: usize, x0: usize, x1: usize, x2: usize, x3: usize, x4: usize, x5: usize,
  v1: f64, v2: f64, v3: f64, v4: f64, v5: f64,
  s1: f64, s2: f64, s3: f64, s4: f64, s5: f64,
): void {
  for (let i: usize = 0; i < end; i += 16) {
    const first = at(x0, i);
    const d1 = f64x2.sub(at(x1, i), first), d2 = f64x2.sub(at(x2, i), first), d3 = f64x2.sub(at(x3, i), first);
    const d4 = f64x2.sub(at(x4, i), first), d5 = f64x2.sub(at(x5, i), first);
    const ofValue = plusScaled(plusScaled(f64x2.mul(f64x2.splat(v1), d1), v2, d2), v3, d3);
    const ofSlope = plusScaled(plusScaled(f64x2.mul(f64x2.splat(s1), d1), s2, d2), s3, d3);
    put(value, i, f64x2.add(first, plusScaled(plusScaled(ofValue, v4, d4), v5, d5)));
    put(slope, i, plusScaled(plusScaled(ofSlope, s4, d4), s5, d5));
  }
}

// biome-ignore format: the arguments are one list of addresses.
export function divideByAllowed(end: usize, norm: usize, x: usize, rate: usize, share: f64, time: f64, floor: f64): void {
  const one = f64x2.splat(1);
  const shares = f64x2.splat(share);
  const times = f64x2.splat(time);
  const floors = f64x2.splat(floor);
  for (let i: usize = 0; i < end; i += 16) {
    const allowed = f64x2.mul(shares, f64x2.pmax(one, f64x2.mul(at(rate, i), times)));
    put(norm, i, f64x2.div(at(norm, i), f64x2.mul(allowed, f64x2.add(f64x2.abs(at(x, i)), floors))));
  }
}

// biome-ignore format: the arguments are one list of addresses.
export function saturatingRows(end: usize, x: usize, slope: usize, diagonal: usize, room: usize, decay: usize, own: usize, shift: f64, leastRoom: f64): void {
  const one = f64x2.splat(1);
  const shifts = f64x2.splat(shift);
  const least = f64x2.splat(leastRoom);
  for (let i: usize = 0; i < end; i += 16) {
    const level = at(x, i), inflow = at(diagonal, i), rate = at(decay, i);
    const left = f64x2.sub(one, level);
    const kept = v128.bitselect(left, least, f64x2.lt(level, one));
    const perRoom = f64x2.div(one, kept);
    const change = f64x2.sub(f64x2.mul(left, inflow), f64x2.mul(rate, level));
    put(diagonal, i, f64x2.sub(f64x2.mul(f64x2.add(f64x2.add(shifts, inflow), rate), perRoom), at(own, i)));
    put(slope, i, f64x2.mul(f64x2.sub(change, at(slope, i)), perRoom));
    put(room, i, kept);
  }
}

export function clear(end: usize, vector: usize): void {
  for (let i: usize = 0; i < end; i += 16) put(vector, i, f64x2.splat(0));
}
