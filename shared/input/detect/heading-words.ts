/** A heading as lower-case words without accents: "FromNodeID" and "from_node_id" both give from, node, id. */
export function wordsOf(heading: string): string[] {
  const spaced = heading
    .slice(0, 200)
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/([a-z])(?=[A-Z\d])/g, "$1 ")
    .replace(/([A-Z])(?=\d|[A-Z][a-z]{2})/g, "$1 ")
    .toLowerCase()
    .replace(/\b(from|to|source|target|src|dst|origin|dest|node)(?=(node|nodeid|id|idx|code|name)\b)/g, "$1 ")
    .replace(/\b(curing|cure|recovery)(?=rates?\b)/g, "$1 ");
  return spaced.split(/[^0-9a-z\u00c0-\u1fff\u3040-\ud7ff]+/).filter(Boolean);
}

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.split(" "));
}

export function hasWord(heading: string, words: ReadonlySet<string>): boolean {
  return wordsOf(heading).some((word) => words.has(word));
}

export const ID_WORDS = wordSet("id ids idx index code key node nodes vertex geoid geocode fips iata no number");
export const NAME_WORDS = wordSet("name label");
export const SIZE_WORDS = wordSet("pop population");
export const COORDINATE_WORDS = wordSet("lat latitude lon lng long longitude easting northing x y");
export const CALENDAR_WORDS = wordSet("date datetime timestamp time year month week weekday day hour period t");

/** What pandas, R and spreadsheets call a column of row numbers. */
export function isRowNumberHeading(heading: string): boolean {
  return /^(|#|unnamed: ?0(\.\d)?|x|\.\.\.1|index|level_0|__index_level_\d__|row|rownames?|row[._ ]?(names|number|id)|no\.?|nr)$/i.test(
    heading,
  );
}
