/** EventBridge and Step Functions take 256 KB. The rest is left for the envelopes that they and their targets add. */
const MAX_BYTES = 240_000;
/** No key in S3 is longer, so a dataset's name and its keys are never cut. */
const MAX_TEXT_LENGTH = 1024;
/** Lists are cut to each of these lengths in turn, until the whole fits. */
const LIST_LENGTHS = [100, 10, 1];

/** A status as JSON that AWS accepts. If it has to be cut to size, it says `truncated`. */
export function payloadText(status: object): string {
  let text = JSON.stringify(status, (_, value) => (typeof value === "string" ? wellFormed(value) : value));
  for (const length of LIST_LENGTHS) {
    if (Buffer.byteLength(text) <= MAX_BYTES) break;
    text = JSON.stringify({ ...status, truncated: true }, (_, value) => shortened(value, length));
  }
  // AWS refuses a whole number beyond 64 bits, and JSON.stringify uses no exponent below 1e21, so such a number is
  // given one here. The pattern matches strings too, so that the digits within them are left alone.
  return text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*/g, (token) =>
    Math.abs(Number(token)) >= 2 ** 63 ? Number(token).toExponential() : token,
  );
}

function shortened(value: unknown, listLength: number): unknown {
  if (Array.isArray(value)) return value.slice(0, listLength);
  if (typeof value !== "string") return value;
  return wellFormed(value.length > MAX_TEXT_LENGTH ? `${value.slice(0, MAX_TEXT_LENGTH)}…` : value);
}

/** Cutting a text can leave half of a surrogate pair, which is no character in UTF-8. */
function wellFormed(text: string): string {
  return Buffer.from(text).toString();
}
