import { isDeepStrictEqual } from "node:util";
import { isWarning, type Notice } from "../schema/notice.ts";
import type { SettingsInput } from "../schema/settings.ts";
import { isFolder } from "./folder-parts.ts";
import { InputError } from "./input-error.ts";
import { type Findings, type InputFiles, type Inputs, readInputs } from "./read-inputs.ts";
import { parseSettings } from "./settings/check-settings.ts";
import { readConfig, withOverrides } from "./settings/read-config.ts";
import { SourceLog, strictRefusal } from "./source-log.ts";
import { openTable } from "./sources/open-table.ts";
import type { LoadedNetwork } from "./types.ts";

/** How the files are read, as far as they can be. */
export interface Inspection extends Findings {
  readonly loaded?: LoadedNetwork;
  readonly refusal?: InputError;
  /** Whether neither a column of the curing file nor `curingRate` gives rates, so that an analysis could not start. */
  readonly lacksRates: boolean;
  readonly given: SettingsInput;
  /** The settings given, and those that pin every choice. */
  readonly pinned: SettingsInput;
}

/** Reads the files as an analysis would, and keeps what was found even if they are refused. Bad settings still throw. */
export async function inspectInputs(files: InputFiles): Promise<Inspection> {
  const config = files.config && (await readConfig(files.config, new SourceLog(files.config.name, [])));
  const { given } = parseSettings(withOverrides(config?.content ?? {}, files.overrides));
  let lacksRates = !files.curing && given.curingRate === undefined;
  let findings: Findings = { notices: [], logs: {} };
  const attempt = (): Promise<Inputs | InputError> => {
    const overrides = { ...given, ...(lacksRates && { curingRate: 1 }), strict: false };
    return readInputs({ ...files, config: undefined, overrides }, findings)
      .then(withPeriodsChecked)
      .catch(onlyInputErrors);
  };
  let outcome = await attempt();
  // A table of places need hold no rates to be inspected. The second reading is as under "curingRate".
  const hasRates = findings.logs.curing?.choices.get("curing rate")?.reading;
  if (
    outcome instanceof InputError &&
    outcome.code === "missing-rate" &&
    !hasRates &&
    files.curing &&
    canReadAgain(files)
  ) {
    [lacksRates, findings] = [true, { notices: [], logs: {} }];
    outcome = await attempt();
  }
  if (lacksRates) findings = { ...findings, notices: findings.notices.filter(({ code }) => code !== "default-rate") };
  if (!(outcome instanceof InputError)) {
    // Under "strict" the files are refused, but have been read, so that their doubts can still be settled.
    const refusal = strictRefusal(findings.notices, given);
    return { ...findings, loaded: outcome.loaded, refusal, lacksRates, given, pinned: pin(given, findings, false) };
  }
  if (!findings.logs.adjacency) throw outcome;
  if (files.curing && !findings.logs.curing) {
    // Its columns are chosen by the network's ids, so only its first rows can be shown.
    const log = new SourceLog(files.curing.name, []);
    const settings = { encoding: given.encoding, role: "curing" } as const;
    log.head = await openTable(files.curing, { log, settings, use: async ({ head }) => head }).then(
      ({ content }) => content,
      (error) => onlyInputErrors(error) && [],
    );
    findings.logs.curing = log;
  }
  return { ...findings, refusal: outcome, lacksRates, given, pinned: pin(given, findings, true) };
}

/** To settle one doubt can bring up another, but hardly more often than this. */
const MOST_READINGS = 6;

/**
 * The pinned settings with those that settle each doubt, and the warnings that no setting settles.
 * The files are read again to make sure, unless they are pipes. Settings under which they are refused are taken back.
 */
export async function settleDoubts(
  files: InputFiles,
  first: Inspection,
): Promise<{ settings: SettingsInput; unsettled: Notice[] }> {
  const settled = ({ logs }: Inspection, settings: SettingsInput): SettingsInput =>
    Object.values(logs)
      .flatMap(({ settling }) => settling)
      .reduce(withOverrides, settings);
  if (first.loaded && !canReadAgain(files)) return { settings: settled(first, first.pinned), unsettled: [] };
  let last = first;
  async function advance(overrides: SettingsInput): Promise<boolean> {
    if (isDeepStrictEqual(overrides, last.given)) return false;
    const next = await inspectInputs({ ...files, config: undefined, overrides });
    if (next.loaded) last = next;
    return last === next;
  }
  // The choices are pinned last, as they may change with the rows that are left out, and a pin hides their doubts.
  for (let reading = 0; reading < MOST_READINGS && last.loaded && last.notices.some(isWarning); reading++)
    if (!(await advance(settled(last, last.given))) && !(await advance(last.pinned))) break;
  return { settings: last.pinned, unsettled: last.loaded ? last.notices.filter(isWarning) : [] };
}

/** Some faults, such as more commuters than residents, may show in only one period. */
async function withPeriodsChecked(inputs: Inputs): Promise<Inputs> {
  for await (const _ of inputs.loaded.periods?.networks() ?? []);
  return inputs;
}

/** A pipe can be read only once. */
function canReadAgain({ adjacency, curing, plan }: InputFiles): boolean {
  return [adjacency, curing, plan].every((input) => !input || isFolder(input) || input.slice);
}

function onlyInputErrors(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}

/** After a refusal only the roles that were filled are pinned, and the ends only if named, as the rest may be what is wrong. */
function pin(given: SettingsInput, { logs }: Findings, isRefused: boolean): SettingsInput {
  const [links, nodes] = [logs.adjacency, logs.curing].map((log) =>
    [...(log?.choices ?? [])]
      .filter(([subject, { ground, columns }]) => {
        const isByOrder = (subject === "source" || subject === "target") && ground !== "named";
        return (
          ground !== "contradicted" && !(isRefused && (subject === "layout" || isByOrder || columns?.length === 0))
        );
      })
      .reduce((settings: SettingsInput, [, choice]) => withOverrides(settings, choice.pin), {}),
  );
  // One delimiter and one decimal mark serve both files, so they are pinned only where the two agree.
  const differ = (key: "delimiter" | "decimal"): boolean =>
    links[key] !== undefined && nodes[key] !== undefined && links[key] !== nodes[key];
  const { delimiter: _delimiter, decimal = links.decimal, ...ofNodes } = nodes;
  // The mark that the rates show must neither replace the one given nor silence a doubt about another column.
  const isMarkOpen = differ("decimal") || logs.curing?.choices.get("decimal mark")?.ground === "guessed";
  const shared = differ("delimiter")
    ? {}
    : { delimiter: links.delimiter, decimal: given.decimal ?? (isMarkOpen ? undefined : decimal) };
  return withOverrides(given, { ...links, delimiter: undefined, decimal: undefined, ...shared, ...ofNodes });
}
