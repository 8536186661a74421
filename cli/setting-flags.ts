import { type Command, InvalidArgumentError, Option } from "commander";
import { checkSettings } from "../shared/input/settings/check-settings.ts";
import type { SettingsInput } from "../shared/schema/settings.ts";

interface SettingFlag {
  readonly flags: string;
  readonly help: string;
  /** The key in config.json, and the key within it if nested. */
  readonly path: readonly [keyof SettingsInput, string?];
  /**
   * Turns the flag's text into the setting's value, which is by default the text itself. `before` is the value so far
   * of a flag that may be repeated.
   */
  readonly parse?: (text: string, before: never) => unknown;
  /** The value that the flag sets, if the flag takes no text. */
  readonly value?: boolean | string | null;
  readonly conflicts?: string[];
}

function number(text: string): number {
  // Number() alone would take "", "0x10" and "Infinity".
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
  if (!Number.isFinite(value)) throw new InvalidArgumentError("Give a number, such as 0.25 or 2.5e-3.");
  if (value === 0 && /^[^e]*[1-9]/i.test(text)) throw new InvalidArgumentError("It is too small to tell from zero.");
  return value;
}

/** A share, as 0.2 or as 20%. */
function share(text: string): number {
  // Dividing by 100 would turn 0.7% into 0.006999999999999999.
  return number(text.replace(/^([\d.+-]+) ?%$/, "$1e-2"));
}

const column = (text: string): string | number => (/^\d+$/.test(text) ? Number(text) : text);

/**
 * Adds one test of --where or --node-where to the earlier ones. A column's = tests make a list of values, and its !=,
 * >= and <= tests make one object.
 */
function withTest(text: string, before: Record<string, unknown> = {}): unknown {
  const [, name, operator, value] = /^(.+?) *(!=|>=|<=|=) *(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Give a column, then =, !=, >= or <=, then a value.");
  const earlier = Object.hasOwn(before, name) ? before[name] : undefined;
  if (earlier && Array.isArray(earlier) !== (operator === "="))
    throw new InvalidArgumentError("For one column, use either = or the other tests.");
  if (operator === "=") return { ...before, [name]: [earlier ?? [], value].flat() };
  const { not = [] } = (earlier ?? {}) as { not?: string[] };
  const bound = value !== "" && Number.isFinite(Number(value)) ? Number(value) : value;
  const test = operator === "!=" ? { not: [...not, value] } : { [operator === ">=" ? "min" : "max"]: bound };
  return { ...before, [name]: { ...(earlier as object), ...test } };
}

/** Adds one role=column of --node-column to the earlier ones. An empty column means that no column has that role. */
function withRole(text: string, before: object = {}): unknown {
  const [, role, name] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!role) throw new InvalidArgumentError("Give a role, then =, then a heading or a number, as in cost=population.");
  return { ...before, [role]: name === "" ? null : column(name) };
}

const DELIMITER_NAMES = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["space", " "],
  ["ctrl-a", "\x01"],
]);

// biome-ignore format: a table reads best with a row to a line
const FLAGS: Readonly<Record<string, readonly SettingFlag[]>> = {
  "Model (flags win over config.json):": [
    { flags: "--curing-rate <rate>", help: "for nodes that the curing file gives no rate", path: ["curingRate"], parse: number },
    { flags: "--infection-scale <factor>", help: "multiplies every infection rate", path: ["infectionScale"], parse: number },
    { flags: "--r0 <number>", help: "instead, choose the scale that gives this R0", path: ["r0"], parse: number, conflicts: ["infectionScale"] },
    { flags: "--weights <kind>", help: "rates (default), commuters, visits, time-shares or transfers", path: ["weights"] },
    { flags: "--away-share <share>", help: "a traveller's share of time away (default 0.5)", path: ["awayShare"], parse: share },
    { flags: "--counted-over <time>", help: "the time that the counts of transfers cover (default 1), or the length of a period", path: ["countedOver"], parse: number },
    { flags: "--calibrate", help: "fit the transmission rates to the prevalence", path: ["calibrate"], value: true },
    { flags: "--no-calibrate", help: "take them as given (default)", path: ["calibrate"], value: false },
    { flags: "--outside <id>", help: "hold this node at its prevalence; repeatable", path: ["outside"], parse: (id, before: string[] = []) => [...before, id] },
    { flags: "--time-unit <word>", help: "that of the rates, such as day; for wording only", path: ["timeUnit"] },
  ],
  "Treatment:": [
    { flags: "--target-level <share>", help: "the infected share that is enough: 0.05 or 5%", path: ["targetLevel"], parse: share },
    { flags: "--decay-rate <rate>", help: "the least rate at which it must die out", path: ["decayRate"], parse: number },
    { flags: "--margin <share>", help: "added to the minimum budget (default 0.1)", path: ["margin"], parse: share },
    { flags: "--top <count>", help: "how many single nodes to rank (default 10)", path: ["top"], parse: number },
    { flags: "--headroom <share>", help: "survive rates this much higher: 0.2 or 20%", path: ["headroom"], parse: share },
    { flags: "--alternatives", help: "also find the fewest nodes that do (default)", path: ["alternatives"], value: true },
    { flags: "--no-alternatives", help: "save the time of that search", path: ["alternatives"], value: false },
  ],
  "Limits on the treatment:": [
    { flags: "--max-budget <rate>", help: "the most that any curing rate may rise", path: ["maxBudget"], parse: number },
    { flags: "--max-nodes <count>", help: "the most nodes to treat", path: ["maxNodes"], parse: number },
    { flags: "--max-cost <sum>", help: "the sum to spend", path: ["maxCost"], parse: number },
  ],
  "Periods:": [
    { flags: "--periods-column <column>", help: "the column that tells periods apart", path: ["periods", "column"], parse: column },
    { flags: "--periods-files", help: "instead, each file of the folder is one", path: ["periods", "files"], value: true, conflicts: ["periodsColumn"] },
    { flags: "--periods-by <unit>", help: "group dates by day, week, month or year", path: ["periods", "by"] },
    { flags: "--periods-day-first", help: "02/01/2025 is in January", path: ["periods", "dayFirst"], value: true },
    { flags: "--no-periods-day-first", help: "it is in February", path: ["periods", "dayFirst"], value: false },
    { flags: "--periods-last <count>", help: "keep only the last so many", path: ["periods", "last"], parse: number },
    { flags: "--periods-plan <choice>", help: "plan for their mean (default) or the worst", path: ["periods", "plan"] },
  ],
  "Reading the files (detected by default):": [
    { flags: "--direction <kind>", help: "auto, directed, undirected, average or sum", path: ["direction"] },
    { flags: "--transpose", help: "the row, or source, is the one infected", path: ["transpose"], value: true },
    { flags: "--no-transpose", help: "it is the one that infects (default)", path: ["transpose"], value: false },
    { flags: "--self-loops <choice>", help: "keep (default) or drop", path: ["selfLoops"] },
    { flags: "--source-column <column>", help: "a heading or a number from 1; or several: 1,2", path: ["columns", "source"], parse: column },
    { flags: "--target-column <column>", help: "likewise", path: ["columns", "target"], parse: column },
    { flags: "--weight-column <column>", help: "a heading, or a number from 1", path: ["columns", "weight"], parse: column },
    { flags: "--unweighted", help: "count each row as 1", path: ["columns", "weight"], value: null, conflicts: ["weightColumn"] },
    { flags: "--id-widths <digits>", help: "pad the parts of each id with zeros, such as 2,3", path: ["ids", "widths"], parse: (text) => text.split(",").map(number) },
    { flags: "--id-prefix <count>", help: "keep this many characters of each end", path: ["ids", "prefix"], parse: number },
    { flags: "--where <test>", help: "keep rows, as by day=Mon, id!=NULL or 'n>=5'; repeatable", path: ["where"], parse: withTest },
    { flags: "--skip-lines <count>", help: "lines to pass over before the table", path: ["skipLines"], parse: number },
    { flags: "--table <name>", help: "the sheet of a workbook, or member of a zip file", path: ["table"] },
    { flags: "--node-column <role=column>", help: "of the curing file, such as id=iata; repeatable", path: ["nodeColumns"], parse: withRole },
    { flags: "--unlinked <choice>", help: "keep (default) or drop nodes without links", path: ["unlinked"] },
    { flags: "--node-where <test>", help: "keep rows of the curing file, as --where does", path: ["nodeWhere"], parse: withTest },
    { flags: "--repeats <choice>", help: "sum: the weights of a repeated pair add up", path: ["repeats"] },
    { flags: "--real-node <id>", help: "it is a node, whatever it looks like; repeatable", path: ["realNodes"], parse: (id, before: string[] = []) => [...before, id] },
    { flags: "--hidden-rows <choice>", help: "keep (default) or drop those of a sheet", path: ["hiddenRows"] },
    { flags: "--strict-all", help: "make every warning about the input an error", path: ["strict"], value: "all" },
    { flags: "--strict", help: "only a fixed few of them, which later releases do not add to", path: ["strict"], value: true },
    { flags: "--no-strict", help: "leave them warnings (default)", path: ["strict"], value: false },
    { flags: "--format <layout>", help: "matrix, labelled-matrix, edge-list or matrix-market", path: ["format"] },
    { flags: "--delimiter <mark>", help: "one of , ; | tab space ctrl-a", path: ["delimiter"], parse: (text) => DELIMITER_NAMES.get(text) ?? text },
    { flags: "--decimal <mark>", help: "a point or a comma", path: ["decimal"] },
    { flags: "--encoding <name>", help: "such as windows-1250", path: ["encoding"] },
  ],
  "Simulation:": [
    { flags: "--horizon <time>", help: "the last time (default: until both runs settle)", path: ["simulation", "horizon"], parse: number },
    { flags: "--samples <count>", help: "how many times to record (default 201)", path: ["simulation", "samples"], parse: number },
    { flags: "--initial <share>", help: "the infected share at time zero (default 0.1)", path: ["simulation", "initial"], parse: share },
    { flags: "--no-simulation", help: "compute no trajectories", path: ["simulation"], value: false, conflicts: ["horizon", "samples", "initial"] },
  ],
};

/** Adds the flags to a command, and returns the settings that parsing its arguments will fill in. */
export function addSettingFlags(command: Command): SettingsInput {
  const settings: Record<string, unknown> = {};
  for (const [group, flags] of Object.entries(FLAGS)) {
    for (const flag of flags) {
      const option = new Option(flag.flags, flag.help).helpGroup(group).conflicts(flag.conflicts ?? []);
      command.addOption(option);
      if (option.required)
        option.argParser((text) => assign(settings, flag, checked(flag, text, settings[flag.path[0]])));
      else command.on(`option:${option.name()}`, () => assign(settings, flag, flag.value));
    }
  }
  return settings;
}

/** Messages name settings as config.json does. This finds each setting that a text asks for, and names its flags. */
export function flagsAskedFor(text: string): string[] {
  const keys = Array.from(text.matchAll(/\b(?:set|in) "([\w.]+)"(?:: \{(.*?)\})?/gi), ([, key, object]) =>
    object ? Array.from(object.matchAll(/"(\w+)":/g), ([, inner]) => `${key}.${inner}`) : key,
  );
  const pairs = keys.flat().flatMap((key) => {
    const [outer, inner] = key.split(".");
    const found = Object.values(FLAGS)
      .flat()
      .filter(({ path }) => path[0] === outer && (!inner || !path[1] || path[1] === inner))
      .filter(({ flags }) => !flags.startsWith("--no-"));
    const names = found.map(({ flags }) => flags).join(" or ");
    return names ? `"${found[0].path[1] ? key : outer}" is ${names}` : [];
  });
  return [...new Set(pairs)];
}

/** The schema of config.json decides what a flag may be, so that the two cannot disagree. */
function checked(flag: SettingFlag, text: string, before: unknown): unknown {
  const value = flag.parse ? flag.parse(text, before as never) : text;
  try {
    checkSettings(assign({}, flag, value));
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
  return value;
}

function assign(settings: Record<string, unknown>, { path: [key, inner] }: SettingFlag, value: unknown): object {
  settings[key] = inner ? { ...(settings[key] as object), [inner]: value } : value;
  return settings;
}

/** The line that gives the flags for the settings that a message asks for; undefined if it asks for none. */
export function flagsLine(text: string): string | undefined {
  const flags = flagsAskedFor(text);
  return flags.length > 0 ? `As flags of analyze: ${flags.join("; ")}` : undefined;
}
