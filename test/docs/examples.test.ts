import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { MAIN, runProgram } from "../cli/run-command.ts";
import { markedBlocks, proseOf, runExamples } from "./run-examples.ts";

const PAGES = ["README.md", "examples/README.md", ...readdirSync("docs").map((name) => `docs/${name}`)].filter(
  (path) => path.endsWith(".md") && existsSync(path),
);

// The tutorial takes longer, so test/exhaustive/docs runs it.
const QUICK_PAGES = PAGES.filter((page) => page !== "docs/tutorial.md" && markedBlocks(page).length > 0);

it.each(QUICK_PAGES)("the examples in %s work", async (page) => {
  await runExamples(page);
});

function anchorsOf(page) {
  const headings = [...proseOf(page).matchAll(/^#+ (.*)$/gm)];
  return headings.map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

it.each(PAGES)("the relative links in %s resolve", (page) => {
  const links = [
    ...proseOf(page)
      .replace(/`[^`\n]*`/g, "")
      .matchAll(/\]\(([^)\s]+)[^)]*\)|\b(?:src|href)="([^"]+)"/g),
  ];
  const broken = links
    .map(([, inMarkdown, inHtml]) => inMarkdown ?? inHtml)
    .filter((link) => !/^[a-z]+:/.test(link))
    .filter((link) => {
      const [path, anchor] = link.split("#").map(decodeURIComponent);
      const target = path ? join(dirname(page), path) : page;
      return (
        !existsSync(target) || (anchor !== undefined && target.endsWith(".md") && !anchorsOf(target).includes(anchor))
      );
    });
  expect(broken).toEqual([]);
});

it("docs/cli.md names every flag of every command", async () => {
  const manual = readFileSync("docs/cli.md", "utf8");
  for (const command of ["analyze", "sweep", "submit"]) {
    const { stdout } = await runProgram(process.execPath, [MAIN, command, "--help"], {});
    for (const [, flag] of stdout.matchAll(/^ {2}(--[\w-]+)/gm)) expect(manual).toContain(`\`${flag}`);
  }
});
