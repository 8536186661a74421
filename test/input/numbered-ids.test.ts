import { expect, test } from "vitest";
import { NumberedIds } from "../../shared/input/ids/numbered-ids.ts";
import { range, seeded } from "../sis/shapes.ts";

test.each(["", "n", "farm"])("an id is numbered exactly if it is the prefix %j and up to seven digits", (prefix) => {
  const [ids, random] = [new NumberedIds(), seeded(5)];
  ids.adoptPrefixOf(`${prefix}1`);
  const byte = () => (random() < 0.9 ? 0x30 + Math.floor(10 * random()) : Math.floor(256 * random()));
  const wrong = range(20_000).flatMap((k) => {
    const digits = Buffer.from(range(k % 10).map(byte));
    // The bytes on both sides belong to other cells.
    const bytes = Buffer.concat([Buffer.from(`99${prefix}`), digits, Buffer.from(range(16).map(byte))]);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const text = digits.toString("latin1");
    const expected = /^(0|[1-9]\d{0,6})$/.test(text) ? Number(text) : -1;
    return ids.numberOf(view, 2, 2 + prefix.length + digits.length) === expected ? [] : [text];
  });
  expect(wrong).toEqual([]);
});
