/** Prints rows as an aligned Markdown table, with a column for each key. */
export function printTable(rows: readonly Record<string, string>[]): void {
  const headings = [...new Set(rows.flatMap(Object.keys))];
  const lines = [
    headings,
    headings.map(() => "---"),
    ...rows.map((row) => headings.map((heading) => row[heading] ?? "")),
  ];
  const widths = headings.map((_, k) => Math.max(...lines.map((cells) => cells[k].length)));
  console.log(
    `\n${lines.map((cells) => `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`).join("\n")}\n`,
  );
}
