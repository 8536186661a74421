import { indicesWhere } from "../../numerics/vector.ts";
import type { Settings } from "../../schema/settings.ts";
import type { Mixing } from "../../sis/mixing/mixing.ts";
import type { Flows } from "../network/flows.ts";
import type { NodeValues } from "../network/join-nodes.ts";
import type { NodeRows } from "../network/node-rows.ts";
import type { SourceLog } from "../source-log.ts";
import { counted, listed, quote } from "../wording.ts";
import type { ModelColumn } from "./column-use.ts";

/** All that a model is built from. */
export interface ModelInput {
  readonly flows: Flows;
  readonly values: NodeValues;
  readonly rows?: NodeRows;
  readonly settings: Settings;
  /** Of a period: the rates that were settled for the mean. */
  readonly transmission?: Float64Array;
}

/** Some nodes, for a message about the curing file. */
export interface Culprits {
  readonly first: number;
  readonly count: number;
  /** Such as: nodes "a", "b" and 7 more. */
  readonly names: string;
  /** That of the first one's row, if it has one. */
  readonly line?: number;
}

const MOST_NAMED = 5;

export function nodesWhere(
  { flows: { ids }, rows }: ModelInput,
  test: (node: number) => boolean,
): Culprits | undefined {
  const nodes = indicesWhere(ids.size, test);
  if (nodes.length === 0) return undefined;
  const shown = Array.from(nodes.subarray(0, MOST_NAMED), (node) => quote(ids.id(node)));
  const names = `${nodes.length === 1 ? "node" : "nodes"} ${listed(shown, nodes.length)}`;
  return { first: nodes[0], count: nodes.length, names, line: rows?.position[rows.node.indexOf(nodes[0])] };
}

export function curingLog({ rows, flows }: ModelInput): SourceLog {
  return rows?.log ?? flows.log;
}

/** A calibration needs the prevalence of every node, and "outside" that of its own. */
export function checkPrevalence(input: ModelInput): void {
  const { prevalence, outside } = input.values;
  const { calibrate } = input.settings;
  if (!calibrate && !outside) return;
  const log = curingLog(input);
  const lacking = nodesWhere(input, (i) => (calibrate || outside?.[i] === 1) && !(prevalence && prevalence[i] >= 0));
  if (lacking) {
    const need = calibrate ? '"calibrate" needs one for every node' : "An outside node is held at it";
    const remedy =
      'Give it as a share from 0 to 1, in a column headed prevalence or named in "nodeColumns.prevalence".';
    throw log.error(
      "missing-prevalence",
      `there is no prevalence for ${lacking.names}. ${need}. ${remedy}`,
      lacking.line,
    );
  }
  const full = calibrate && nodesWhere(input, (i) => prevalence?.[i] === 1);
  if (full) {
    const problem = `the prevalence of ${full.names} is 1, which no transmission rate can give.`;
    throw log.error("out-of-range", `${problem} It must be a share below 1: write 0.01 for 1%.`, full.line);
  }
  const held = outside && nodesWhere(input, (i) => outside[i] === 1);
  if (held) log.note("outside-nodes", `held ${held.names} at the prevalence given, as "outside" says.`);
}

/** Each node's β before the scale: fitted to the prevalence, or as the curing file gives it. */
export function transmissionOf(input: ModelInput, mixing: Mixing): Float64Array {
  if (input.transmission) return input.transmission;
  const { prevalence, curingRate } = input.values;
  if (!input.settings.calibrate || !prevalence) return givenTransmission(input);
  const log = curingLog(input);
  const ignored = input.rows?.unread?.includes("transmission") ? " Those in the file were ignored." : "";
  const reach = input.values.outside ? "" : ' Every node counts in the mean level, unless it is listed in "outside".';
  log.note("calibrated", `fitted the transmission rates to the prevalence.${ignored}${reach}`);
  const free = nodesWhere(input, (i) => prevalence[i] === 0);
  if (free)
    log.note(
      "zero-prevalence",
      `took 0 for the transmission rate of ${free.names}: a prevalence of 0 says nothing of it.`,
    );
  return mixing.calibrate({ prevalence, curingRate });
}

function givenTransmission(input: ModelInput): Float64Array {
  const { values, settings } = input;
  const { outside, transmission = values.cost.map(() => Number.NaN) } = values;
  const log = curingLog(input);
  const remedy = 'Give it in a column headed transmission, or set "calibrate" to fit it to a prevalence.';
  const unrated = nodesWhere(input, (i) => outside?.[i] === 1 && Number.isNaN(transmission[i]));
  if (unrated && settings.weights !== "transfers") {
    const problem = `there is no transmission rate for the outside ${unrated.names}, where travellers are infected.`;
    throw log.error("missing-transmission", `${problem} ${remedy}`, unrated.line);
  }
  const lacking = nodesWhere(input, (i) => !outside?.[i] && Number.isNaN(transmission[i]));
  const isScaled = settings.r0 !== undefined || settings.infectionScale !== undefined;
  // For commuters, a rate of 1 is the documented default.
  if (lacking && settings.weights === "commuters") {
    if (values.transmission)
      log.note("default-value", `took 1 for the transmission rate of ${counted(lacking.count, "node")} without one.`);
  } else if (lacking && (values.transmission || !isScaled)) {
    const forAll = values.transmission ? "" : ' For one rate at all nodes, set "r0" or "infectionScale".';
    log.note(
      "assumed-transmission",
      `took 1 for the transmission rate of ${lacking.names}. ${remedy}${forAll}`,
      lacking.line,
    );
  }
  if (input.rows?.isEarlierOutput && values.transmission && (settings.infectionScale ?? 1) !== 1) {
    const problem =
      'its transmission rates include the scale of the run that wrote it, and "infectionScale" multiplies them again.';
    log.note("scaled-twice", `${problem} Leave that setting out, unless the rates have changed by that much since.`);
  }
  return transmission.map((rate, i) => (Number.isNaN(rate) && !outside?.[i] ? 1 : rate));
}

/** A column that belongs to another model is the clearest sign that the wrong one was asked for. */
export function warnOfUnusedColumns({ rows, values, settings }: ModelInput): void {
  if (!rows) return;
  const { log, unread = [] } = rows;
  const warn = (code: `unused-${ModelColumn}`, role: ModelColumn, text: string): void => {
    const message = `${text} To do without it, set "nodeColumns.${role}" to null.`;
    log.doubt({ code, message, settle: { nodeColumns: { [role]: null } } });
  };
  const ignoresTransmission = values.transmission && settings.weights === "rates";
  if (ignoresTransmission) {
    const problem = "ignored the transmission column, as the weights were taken for infection rates already.";
    const remedy = 'If they count movements, set "weights" to "commuters", "visits", "time-shares" or "transfers".';
    warn("unused-transmission", "transmission", `${problem} ${remedy}`);
  }
  if (unread.includes("prevalence") && !values.transmission) {
    const problem = "ignored the prevalence, so the levels of this model need not be those observed.";
    const weights = settings.weights === "rates" ? ', and say in "weights" what the links count' : "";
    warn(
      "unused-prevalence",
      "prevalence",
      `${problem} To fit it to them, set "calibrate"${weights}. List any node that you cannot treat, such as a mainland, in "outside".`,
    );
  }
  if (unread.includes("stay")) {
    const remedy = 'If the links count patients or animals that move, set "weights" to "transfers".';
    warn("unused-stay", "stay", `ignored the length of stay. ${remedy}`);
  }
  if (settings.countedOver !== undefined && settings.weights !== "transfers" && !settings.periods)
    log.note("unused-setting", '"countedOver" was not used, as it divides only "transfers".');
}
