/** Characters that move the cursor, end the line or reorder the text around them: Unicode's Cc, Zl, Zp and Bidi_Control. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the purpose
const ACTIVE = /[\u0000-\u001f\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

/** Makes text safe to print on one line, by writing each control character as a JSON escape, such as `\u001b`. */
export function terminalSafe(text: string): string {
  return text.replace(ACTIVE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Does the same, but keeps line breaks. */
export function terminalSafeLines(text: string): string {
  return text.split("\n").map(terminalSafe).join("\n");
}
