/** The most bytes that `writeDecimal` touches. */
export const LONGEST_DECIMAL = 25;

const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LETTER_E = 101;

/** 10ᵏ = POWER[k] + POWER_REST[k], to 32 digits. The rest is zero up to 10²². */
const POWER = Float64Array.from({ length: 298 }, (_, k) => Number(`1e${k}`));
const POWER_REST = POWER.map((power, k) => Number(10n ** BigInt(k) - BigInt(power)));
const LAST_EXACT_POWER = 22;

/**
 * Writes a decimal that reads back as exactly `value`, and returns where it ends: the short one if 15 digits are
 * enough, else one of up to 17. It makes no string for usual values, and so is about twice as fast as `String`.
 */
export function writeDecimal(view: DataView, at: number, value: number): number {
  if (value === 0 || value === 1) {
    view.setUint8(at, ZERO + value);
    return at + 1;
  }
  if (!(value > 1e-280 && value < 1e14)) return writeSlowly(view, at, value);

  // The digits are value × 10^(16 − exponent), as an upper nine and a lower eight.
  const exponent = Math.floor(Math.log10(value));
  const power = POWER[16 - exponent];
  const scaled = value * power;
  const rest = productError(value, power) + value * POWER_REST[16 - exponent];
  let upper = Math.floor(scaled / 1e8);
  let lower = (scaled - upper * 1e8 + Math.floor(rest + 0.5)) | 0;

  // Half the gap between doubles is at most 12 units of the 17th digit. So 15 digits can read back as `value` only if
  // the last two of the 17 are within 12 of a multiple of 100.
  const excess = ((lower + 1012) % 100) - 12;
  if (excess <= 12) {
    if (14 - exponent > LAST_EXACT_POWER) return writeSlowly(view, at, value);
    // Both operands are exact, so the quotient is the double that a reader would get.
    if ((upper * 1e6 + (lower - excess) / 100) / POWER[14 - exponent] === value) lower -= excess;
  }
  if (lower < 0 || lower >= 1e8) {
    upper += Math.sign(lower);
    lower -= Math.sign(lower) * 1e8;
  }
  // Next to a power of ten, the exponent can be off by one.
  if (upper < 1e8 || upper >= 1e9) return writeSlowly(view, at, value);
  return spell(view, at, upper | 0, lower | 0, exponent | 0);
}

function writeSlowly(view: DataView, at: number, value: number): number {
  if (!Number.isFinite(value)) throw new RangeError(`Cannot write ${value} as a decimal.`);
  const text = String(value);
  for (let k = 0; k < text.length; k++) view.setUint8(at + k, text.charCodeAt(k));
  return at + text.length;
}

/** a × b − fl(a × b), exactly (Dekker, 1971). */
function productError(a: number, b: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

function highHalf(value: number): number {
  const spread = value * (2 ** 27 + 1);
  return spread - (spread - value);
}

/** Spells the 17 digits as JavaScript would: 120, 0.012 or 1.2e-7. */
function spell(view: DataView, at: number, upper: number, lower: number, exponent: number): number {
  const scientific = exponent < -6;
  const whole = scientific ? 1 : exponent + 1;
  const first = whole > 0 ? at + 1 : at + 2 - whole;
  view.setUint32(at, 0x30_2e_30_30); // 0.00
  view.setUint32(at + 4, 0x30_30_30_30);
  const leading = (upper / 100_000_000) | 0;
  view.setUint8(first, ZERO + leading);
  writeEightDigits(view, first + 1, upper - leading * 100_000_000);
  writeEightDigits(view, first + 9, lower);
  // The whole part moves one place to the left, to make room for the point.
  for (let k = 0; k < whole; k++) view.setUint8(at + k, view.getUint8(first + k));
  if (whole > 0) view.setUint8(at + whole, POINT);

  let end = first + (lower === 0 && whole < 9 ? 9 : 17);
  while (view.getUint8(end - 1) === ZERO) end--;
  if (view.getUint8(end - 1) === POINT) end--;
  if (!scientific) return end;
  view.setUint8(end++, LETTER_E);
  view.setUint8(end++, MINUS);
  if (exponent <= -100) view.setUint8(end++, ZERO + ((-exponent / 100) | 0));
  if (exponent <= -10) view.setUint8(end++, ZERO + (((-exponent / 10) | 0) % 10));
  view.setUint8(end++, ZERO + (-exponent % 10));
  return end;
}

function writeEightDigits(view: DataView, at: number, digits: number): void {
  const high = (digits / 10_000) | 0;
  view.setUint32(at, fourDigits(high));
  view.setUint32(at + 4, fourDigits(digits - high * 10_000));
}

/** The characters of a number below 10,000, one to a byte. Below 100, (n × 103) >> 10 is n / 10, for both pairs at once. */
function fourDigits(digits: number): number {
  const high = (digits / 100) | 0;
  const pairs = (high << 16) | (digits - high * 100);
  const tens = (Math.imul(pairs, 103) >> 10) & 0x00_0f_00_0f;
  return (tens << 8) | (pairs - tens * 10) | 0x30_30_30_30;
}
