import type { InputErrorCode } from "../schema/codes/input-errors.ts";
import type { InputNoticeCode } from "../schema/codes/input-notices.ts";
import type { Notice } from "../schema/notice.ts";
import { InputError } from "./input-error.ts";

/** Words the errors and gathers the notices about one source of data, so that each names it. */
export class SourceLog {
  readonly name: string;
  /** What positions in the source are called. */
  readonly unit: "line" | "item";
  private readonly notices: Notice[];

  constructor(name: string, notices: Notice[], unit: "line" | "item" = "line") {
    this.name = name;
    this.notices = notices;
    this.unit = unit;
  }

  error(code: InputErrorCode, problem: string, position?: number): InputError {
    const place = position === undefined ? this.name : `${this.name}, ${this.unit} ${position}`;
    return new InputError(code, `${place}: ${problem}`);
  }

  note(code: InputNoticeCode, message: string): void {
    this.notices.push({ code, message: `${this.name}: ${message}` });
  }
}
