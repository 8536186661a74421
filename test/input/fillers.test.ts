import { expect, test } from "vitest";
import { linksOf, read, warningsOf } from "./read.ts";
import { FIVE, lines, PAIR, ring } from "./small-lists.ts";

test.each(["cost", "population"])("a filler as a %s is doubted, until a bound vouches for it", async (role) => {
  const nodes = lines(`node,delta,${role} / a,1,40 / b,1,99999`);
  expect(warningsOf(await read(PAIR, nodes))).toMatch(`filler-value curing.csv, line 3: the ${role} 99999`);
  expect(warningsOf(await read(PAIR, nodes, { nodeWhere: { [role]: { max: 99999 } } }))).toBe("");
});

test("the advice on a filler keeps the true weights of later files", async () => {
  const warning = warningsOf(await read(`${PAIR}b,b,999\n`));
  const [below, above] = /"max": (\d+)\}.* to (\S+)\./.exec(warning).slice(1).map(Number);
  const later = (weight, max) => read(`${PAIR}b,b,${weight}\n`, undefined, { where: { 3: { max } } });
  expect(linksOf(await later(600, below))["b>b"]).toBe(600);
  expect(linksOf(await later(1200, above))["b>b"]).toBe(1200);
});

test("a bound that leaves out one filler does not vouch for a smaller one in a later file", async () => {
  const under = async (max) => warningsOf(await read(`${FIVE}a,c,8888\n`, undefined, { where: { n: { max } } }));
  expect(await under(9998)).toMatch("the weight 8888 is far above the others");
  expect([await under(8887), await under(8888), await under(1e30)]).toEqual(["", "", ""]);
});

test("the advice on a filler asks first for the empty cells, whose rows a bound would drop", async () => {
  const costs = async (last) =>
    warningsOf(await read(ring(["a", "b", "c"]), lines(`node,delta,cost / a,1,40 / b,1,99999 / c,1,${last}`)));
  expect(await costs("")).toMatch("if not, fill in the column's empty cells and set");
  expect(await costs(30)).toMatch("if not, set");
});
