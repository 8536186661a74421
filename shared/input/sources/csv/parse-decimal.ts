const ZERO = 48;
const PLUS = 43;
const MINUS = 45;
const LOWER_E = 101;
const LOWER_CASE_BIT = 32;

/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const MARGIN = 2 ** -90;

/**
 * Stores the double nearest to an unsigned decimal such as 12, 0.5 or 1.5e-3, whose decimal mark is the byte `mark`.
 * Returns false for any other text, and for the rare number that it cannot prove correctly rounded.
 */
export function parseDecimal(
  bytes: Uint8Array,
  start: number,
  end: number,
  mark: number,
  out: Float64Array,
  slot: number,
): boolean {
  if (end - start > 9) return parseLong(bytes, start, end, mark, out, slot);
  // Up to nine digits fit an integer, and a division by an exact power rounds correctly.
  let digits = 0;
  let markAt = -1;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= 0x30 && byte <= 0x39) digits = (Math.imul(digits, 10) + (byte & 0xf)) | 0;
    else if (byte === mark && markAt < 0) markAt = at;
    else return parseLong(bytes, start, end, mark, out, slot);
  }
  out[slot] = markAt < 0 ? digits : digits / POWERS[end - markAt - 1];
  return end - start > (markAt < 0 ? 0 : 1);
}

function parseLong(
  bytes: Uint8Array,
  start: number,
  end: number,
  mark: number,
  out: Float64Array,
  slot: number,
): boolean {
  // The digits are head · 10^tailDigits + tail, both exact.
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let markAt = -1;
  let at = start;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) {
      if (digit + ZERO !== mark || markAt >= 0) break;
      markAt = at;
    } else if (head < 1e14) head = head * 10 + digit;
    else {
      tail = tail * 10 + digit;
      tailDigits++;
    }
  }
  if (at - start === (markAt < 0 ? 0 : 1)) return false;
  let exponent = markAt < 0 ? 0 : markAt + 1 - at;
  if (at < end) {
    const stated = parseExponent(bytes, at, end);
    if (stated === NOT_AN_EXPONENT) return false;
    exponent += stated;
  }
  if (tailDigits === 0 && exponent >= -22 && exponent <= 22) {
    // One operation on two exact numbers rounds correctly (Clinger).
    out[slot] = exponent < 0 ? head / POWERS[-exponent] : head * POWERS[exponent];
    return true;
  }
  if (tailDigits > 15 || exponent > 0 || exponent < -44) return false;

  // Divide in twice the precision, and accept the quotient if its error cannot change how it rounds.
  const digits = head * POWERS[tailDigits];
  const digitsRest = productError(head, POWERS[tailDigits]) + tail;
  const large = POWERS[Math.min(22, -exponent)];
  const small = POWERS[Math.max(0, -exponent - 22)];
  const power = large * small;
  const quotient = digits / power;
  const remainder = digits - quotient * power - productError(quotient, power);
  const correction = (remainder + digitsRest - quotient * productError(large, small)) / power;
  out[slot] = quotient + (correction + quotient * MARGIN);
  return out[slot] === quotient + (correction - quotient * MARGIN);
}

const NOT_AN_EXPONENT = 1_000_000;

function parseExponent(bytes: Uint8Array, start: number, end: number): number {
  const sign = bytes[start + 1];
  let at = start + (sign === MINUS || sign === PLUS ? 2 : 1);
  if ((bytes[start] | LOWER_CASE_BIT) !== LOWER_E || at >= end || end - at > 4) return NOT_AN_EXPONENT;
  let exponent = 0;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return NOT_AN_EXPONENT;
    exponent = exponent * 10 + digit;
  }
  return sign === MINUS ? 0 - exponent : exponent;
}

/** a · b − fl(a · b), exactly (Dekker). */
function productError(a: number, b: number): number {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aLow * bLow - (a * b - aHigh * bHigh - aLow * bHigh - aHigh * bLow);
}

function highHalf(x: number): number {
  const spread = x * 134_217_729;
  return spread - (spread - x);
}
