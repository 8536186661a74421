import fc from "fast-check";
import { expect, test } from "vitest";
import { IdTable } from "../../shared/input/ids/id-table.ts";
import { SourceLog } from "../../shared/input/source-log.ts";
import { manyRows, read } from "./read.ts";

test("numbers ids as a Map does", () => {
  const prefixes = fc.constantFrom("", "n", "m", "node", "nodes", "é", "a much longer prefix ");
  const numbers = fc.constantFrom("0", "00", "7", "07", "70", "7x", "1234567", "12345678", "7.0");
  const ids = fc.array(
    fc.tuple(prefixes, numbers).map((parts) => parts.join("")),
    { maxLength: 60, size: "max" },
  );
  const check = (sequence) => {
    const table = new IdTable();
    const expected = new Map();
    for (const id of sequence) {
      expect(table.find(id)).toBe(expected.get(id) ?? -1);
      if (!expected.has(id)) expected.set(id, expected.size);
      expect(table.add(id, new SourceLog("ids", []))).toBe(expected.get(id));
      expect(table.id(expected.get(id))).toBe(id);
    }
  };
  fc.assert(fc.property(ids, check), { seed: 7, numRuns: 100 });
});

test.each([
  ["numbered", (k) => `n${(k * 7919) % 50_001}`],
  ["hashed", (k) => `${k.toString(36)}-x`],
])("keeps many %s ids of a file apart", async (_, name) => {
  const { network, nodes } = (await read(manyRows((k) => `${name(k)},${name(k + 1)},1`, 50_000))).loaded;
  const all = Array.from({ length: 50_001 }, (_, node) => node);
  expect(network.links.size).toBe(all.length);
  expect(all.every((node) => nodes.id(node) === name(node) && nodes.find(name(node)) === node)).toBe(true);
});
