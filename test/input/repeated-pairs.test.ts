import { expect, test } from "vitest";
import { readInputs } from "../../shared/input/read-inputs.ts";
import { linksOf, manyRows, memoryFile, noticesOf, read, refusal } from "./read.ts";

const [PAIRS, ROWS] = [3000, 240_000];
const ends = (k) => [`n${(k % PAIRS) % 500}`, `n${Math.floor((k % PAIRS) / 7)}`];

test("repeated pairs are added up while they are read, so that few links are held", async () => {
  const expected = {};
  const text = manyRows((k) => {
    expected[ends(k).join(">")] = (expected[ends(k).join(">")] ?? 0) + 1 + (k % 11);
    return [...ends(k), 1 + (k % 11)].join();
  }, ROWS);
  const findings = { notices: [], logs: {} };
  const inputs = await readInputs({ adjacency: memoryFile("a", text), overrides: { curingRate: 1 } }, findings);
  expect(linksOf(inputs)).toEqual(expected);
  expect(noticesOf(inputs)).toMatch(/added 237,000 weights/);
  expect(findings.flows.links.count).toBeLessThan(ROWS / 10);
});

test.each([
  ["0,5", 80 * 1250],
  ["0.5", 80 * 1.25],
])("sums wait for the cell %s, which shows the decimal mark", async (last, sum) => {
  const text = `${manyRows((k) => [...ends(k), "1.250"].join(";"), ROWS)}x;x;${last}\n`;
  expect(linksOf(await read(text))).toMatchObject({ "n499>n71": sum, "n0>n0": sum, "x>x": 0.5 });
});

test("merged links keep their first line and their type", async () => {
  const rows = manyRows((k) => [...ends(k), k % PAIRS === 499 ? "Undirected" : "Directed"].join(), ROWS);
  const text = `source,target,type\n${rows}`;
  expect(linksOf(await read(text))).toMatchObject({ "n499>n71": 80, "n71>n499": 80, "n498>n71": 80 });
  expect(await refusal(read(`${text}n1,Total,Directed\n${rows}`))).toMatch(`line ${ROWS + 2}:`);
});

test("totals beside their parts are still found", async () => {
  const block = (sex, n) => manyRows((k) => `n${k},n${k + 1},${sex},${n}`, 70_000);
  expect(await refusal(read(`from,to,sex,n\n${block("Total", 10)}${block("M", 6)}${block("F", 4)}`))).toMatch(
    /^total-row/,
  );
});
