import * as z from "zod";
import type { CodeTable } from "./codes/code-table.ts";
import { NOTICES, type NoticeCode } from "./codes/index.ts";

/** Any text, so that a document with a later version's codes still opens. */
export const codeSchema = z.string().describe('A stable name for programs; "sis-control schema codes" lists them');

export const noticeSchema = z.object({
  code: codeSchema,
  message: z.string().describe("The same for people; its wording may change"),
  warning: z.literal(true).optional().describe("Present if it casts doubt on the answer"),
});

/** A choice made for the user, or a caveat on the answer. */
export type Notice = z.infer<typeof noticeSchema>;

/** A notice as this version writes it. */
export interface KnownNotice extends Notice {
  code: NoticeCode;
}

/** Whether the input may not mean what it was taken for, or the answer may not be the best. */
export function isWarning({ code }: Notice): boolean {
  return (NOTICES as CodeTable)[code]?.warning === true;
}
