import type { CodeTable } from "./code-table.ts";

/** What a document leaves out. */
export const OUTPUT_NOTICES = {
  "treatments-truncated": { meaning: "result.json lists only the dearest treatments; nodes.csv has them all." },
} as const satisfies CodeTable;
