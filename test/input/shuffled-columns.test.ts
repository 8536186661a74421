import fc from "fast-check";
import { expect, test } from "vitest";
import { inputsFromMemory } from "../../shared/input/from-memory.ts";
import { InputError } from "../../shared/input/input-error.ts";
import { linksOf, RUN_SCALE, read, warningsOf } from "./read.ts";
import { csv, parquet, xlsx, zip } from "./write.ts";

test("one network, with shuffled and surplus columns, never gives another answer in silence", async () => {
  const ID_SETS = [
    ["Åre", "0700", "Unit #4", "Smith, J", "__proto__", "New York"],
    ["01", "02", "10", "36", "48", "72"],
    [3, 1, 2, 5, 4, 6],
    [440010301001008, 440010301003019, 440010309012018, 440030201011000, 440050401021003, 440070001011011],
  ];
  const HEADINGS = [
    ["source", "target", "weight"],
    ["origin", "destination", "count"],
    ["from_id", "to_id", "n"],
    ["home", "work", "people"],
  ];
  const SURPLUS = {
    mode: (k) => ["bus", "rail"][k % 2],
    date: (k) => `2025-03-0${1 + (k % 3)}`,
    createdate: () => 20250301,
    moe: (k) => 1 + (k % 5),
    distance_km: (k) => 10.5 + k,
    remark: (k) => (k % 4 ? null : "checked"),
    origin_name: (_, [source]) => `Town ${source}`,
    source_type: (k) => ["farm", "market"][k % 2],
  };
  const cases = fc.record({
    ids: fc.constantFrom(...ID_SETS),
    headings: fc.constantFrom(...HEADINGS),
    more: fc.array(fc.tuple(fc.nat(5), fc.nat(5), fc.constantFrom(1, 2, 7, 0.5, 2.25, 1234.5, 1e-7)), {
      maxLength: 12,
    }),
    surplus: fc.subarray(Object.keys(SURPLUS), { maxLength: 3 }),
    order: fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 6 }),
    isNamed: fc.boolean(),
  });
  const outcomes = { same: 0, warned: 0, refused: 0 };
  const property = fc.asyncProperty(cases, async ({ ids, headings, more, surplus, order, isNamed }) => {
    // A ring, with its first pair both ways, so that the network is as given.
    const links = [[1, 0, 3], ...ids.map((_, k) => [k, (k + 1) % 6, 0.75]), ...more].map(([i, j, weight]) => [
      ids[i],
      ids[j],
      weight,
    ]);
    const expected = {};
    for (const [source, target, weight] of links)
      expected[`${source}>${target}`] = (expected[`${source}>${target}`] ?? 0) + weight;
    const table = [
      [...headings, ...surplus],
      ...links.map((link, k) => [...link, ...surplus.map((name) => SURPLUS[name](k, link))]),
    ].map((row) => order.filter((column) => column < row.length).map((column) => row[column]));
    const [keys, ...rows] = table;
    const objects = rows.map((row) => Object.fromEntries(keys.map((key, k) => [key, row[k]])));
    const settings = {
      curingRate: 1,
      direction: "directed",
      repeats: "sum",
      columns: isNamed ? { weight: headings[2] } : undefined,
    };
    const files = [
      csv(table),
      parquet(table, {
        rowGroupSize: 5,
        columns: Object.fromEntries(
          keys.map((key, k) => [key, typeof rows[0][k] === "number" ? { type: "DOUBLE" } : {}]),
        ),
      }),
      xlsx({ S: table }),
      zip({ "a.csv": csv(table) }),
    ];
    const readings = [
      ...files.map((file) => () => read(file, undefined, settings)),
      async () => inputsFromMemory({ links: objects }, settings),
    ];
    for (const reading of readings) {
      const outcome = await reading().catch((error) => error);
      if (outcome instanceof InputError && !isNamed) outcomes.refused++;
      else if (outcome instanceof Error) throw outcome;
      else if (warningsOf(outcome) !== "") outcomes.warned++;
      else {
        expect(linksOf(outcome)).toEqual(expected);
        outcomes.same++;
      }
    }
  });
  await fc.assert(property, { seed: 9, numRuns: 50 * RUN_SCALE });
  expect(outcomes.same).toBeGreaterThan(150 * RUN_SCALE);
  expect(outcomes.refused).toBeGreaterThan(0);
});
