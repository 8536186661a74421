import { hasWord, wordSet } from "./heading-words.ts";

/** The words for a total, by how much they say: enough alone; enough if the sums agree; or only a hint within a name. */
const TOTAL_WORDS = {
  sure: "total totals totale totalt totaal summe gesamt insgesamt",
  possible: "all sum summa",
  hint: "subtotal totaux suma zusammen alle overall both ensemble tous toutes todos todas ambos tutti yhteensa ogolem итого всего",
};

const SURE = new RegExp(`^((grand|sub|row|column)[ -]?)?(${TOTAL_WORDS.sure.replaceAll(" ", "|")})\\s*:?$`, "i");
const POSSIBLE = wordSet(TOTAL_WORDS.possible);
const ANY = wordSet(Object.values(TOTAL_WORDS).join(" "));

export function isTotal(text: string): boolean {
  return SURE.test(text);
}

/** Also what pandas and R call their totals, which is a possible id too. */
export function mayBeTotal(text: string): boolean {
  return isTotal(text) || POSSIBLE.has(text.toLowerCase());
}

/** "Total UK" and "All regions" do, but so does "All Saints": only the weights can tell. */
export function soundsLikeTotal(text: string): boolean {
  return hasWord(text, ANY);
}

/** The usual spellings of what may be a total, to look up among any number of ids. */
export function totalIds(): Set<string> {
  const capital = (letter: string): string => letter.toUpperCase();
  const words = [...`${TOTAL_WORDS.sure} ${TOTAL_WORDS.possible} subtotal`.split(" "), "grand total"];
  return new Set(
    words.flatMap((word) => [word, capital(word), word.replace(/^./, capital), word.replace(/\b./g, capital)]),
  );
}
