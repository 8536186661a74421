import { distance } from "fastest-levenshtein";

function plain(word: string): string {
  return word
    .slice(0, 60)
    .toLowerCase()
    .replace(/[\s_-]/g, "");
}

/** The choice that `word` most likely misspells or cuts short, if any. */
export function closestWord(word: string, choices: readonly string[]): string | undefined {
  const typed = plain(word);
  const letters = (text: string): string => [...text].sort().join("");
  // Two letters that changed places count as one slip.
  const slips = choices
    .map(plain)
    .map((choice) => distance(typed, choice) / (letters(typed) === letters(choice) ? 2 : 1));
  const fewest = Math.min(...slips);
  if (fewest <= Math.min(3, Math.floor(typed.length / 3))) return choices[slips.indexOf(fewest)];
  return choices.find((choice) => typed.length >= 4 && plain(choice).includes(typed));
}
