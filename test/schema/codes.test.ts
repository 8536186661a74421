import { globSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { listCodes } from "../../shared/schema/codes/index.ts";
import { isWarning, noticeSchema } from "../../shared/schema/notice.ts";
import { failureSchema } from "../../shared/schema/status.ts";

const codes = listCodes();

test("each code is listed once, in kebab-case, with a sentence", () => {
  expect(codes.map(({ code }) => code)).toEqual([...new Set(codes.map(({ code }) => code))]);
  expect(codes.filter(({ code }) => !/^[a-z0-9]+(-[a-z0-9]+)*$/.test(code))).toEqual([]);
  expect(codes.filter(({ meaning }) => !/^\S+ .+\.$/.test(meaning))).toEqual([]);
});

// The compiler checks the converse.
test("each listed code is one that the source can give", () => {
  const source = globSync("{shared,cli,functions}/**/*.ts", { exclude: ["shared/schema/codes/**"] })
    .map((file) => readFileSync(file, "utf8"))
    .join("");
  expect(codes.filter(({ code }) => !source.includes(`"${code}"`))).toEqual([]);
});

test("the notices listed as warnings are those that reach the status", () => {
  const warnings = codes.filter(({ kind }) => kind === "warning");
  expect(warnings.map(({ code }) => code)).toContain("possible-totals");
  expect(codes.filter(({ code }) => isWarning({ code, message: "" }))).toEqual(warnings);
});

test.each(["from-a-later-version", "constructor"])("the unknown code %s is read, and is no warning", (code) => {
  expect(isWarning(noticeSchema.parse({ code, message: "" }))).toBe(false);
  expect(failureSchema.parse({ code, message: "", kind: "input" }).code).toBe(code);
});
