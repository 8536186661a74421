import type { InputErrorCode } from "../../schema/codes/input-errors.ts";
import type { Settings } from "../../schema/settings.ts";
import { likelyCause, shiftedByOne } from "../ids/likely-cause.ts";
import type { InputError } from "../input-error.ts";
import { counted, grouped, listed, quote } from "../wording.ts";
import type { Flows } from "./flows.ts";
import { type NodeRows, QUANTITIES, type Quantity } from "./node-rows.ts";

/** How many unmatched ids of each side are searched for look-alikes. */
const MOST_COMPARED = 50_000;

/** By node. The optional arrays other than `population` and `transmission` hold NaN where nothing was given. */
export interface NodeValues extends Partial<Record<Quantity, Float64Array>> {
  readonly curingRate: Float64Array;
  readonly cost: Float64Array;
  readonly label?: (node: number) => string | undefined;
}

/** Gives every node its values. The first `linked` nodes are those of the network; the rest came with the rows. */
export function joinNodes(flows: Flows, linked: number, rows: NodeRows | undefined, settings: Settings): NodeValues {
  const join = new Join(flows, linked, rows);
  join.checkIds(settings.unlinked);
  join.checkDuplicates();
  const curingRate = join.curingRates(settings.curingRate);
  const commuting = settings.weights === "commuters";
  const population = join.populations(commuting);
  if (rows?.values.transmission && !commuting) {
    rows.log.note("unused-column", 'ignored the transmission rates, which apply only with "weights": "commuters".');
  }
  const labels = rows?.labels;
  const { rowOf } = join;
  return {
    curingRate,
    cost: join.byNode("cost", 1) ?? new Float64Array(flows.ids.size).fill(1),
    population,
    initial: join.byNode("initial"),
    transmission: join.byNode("transmission", 1),
    maxBudget: join.byNode("maxBudget"),
    lat: join.byNode("lat"),
    lon: join.byNode("lon"),
    label: labels?.some(Boolean) ? labelOf(labels, rowOf) : undefined,
  };
}

function labelOf(labels: readonly string[], rowOf: Int32Array): (node: number) => string | undefined {
  return (node) => labels[rowOf[node]] || undefined;
}

class Join {
  /** By node; −1 where it has no row. */
  rowOf: Int32Array;
  private readonly flows: Flows;
  private readonly linked: number;
  private readonly rows: NodeRows | undefined;

  constructor(flows: Flows, linked: number, rows: NodeRows | undefined) {
    this.flows = flows;
    this.linked = linked;
    this.rows = rows;
    this.rowOf = new Int32Array(flows.ids.size).fill(-1);
    for (let row = (rows?.node.length ?? 0) - 1; rows && row >= 0; row--) this.rowOf[rows.node[row]] = row;
  }

  checkDuplicates(): void {
    const { rows, rowOf } = this;
    const row = rows?.node.findIndex((node, row) => node < rowOf.length && rowOf[node] !== row) ?? -1;
    if (!rows || row < 0) return;
    const first = `${rows.log.unit} ${rows.position[rowOf[rows.node[row]]]}`;
    const problem = `node ${quote(this.flows.ids.id(rows.node[row]))} is a duplicate of ${first}. Give each node once.`;
    throw rows.log.error("duplicate-node", problem, rows.position[row]);
  }

  /** A row that matches no node is an isolated node, unless it was plainly meant for a node that has no row. */
  checkIds(unlinked: Settings["unlinked"]): void {
    const { rows, linked, rowOf } = this;
    const { ids, log: network } = this.flows;
    if (!rows || ids.size === linked) return;
    const strangers = this.idsWhere((node) => node >= linked);
    const rowless = this.idsWhere((node) => rowOf[node] < 0);
    const cause = likelyCause(strangers.ids, rowless.ids) ?? shiftedByOne(strangers.ids, rowless.ids, linked);
    if (cause || (rowless.count === linked && linked > 0)) {
      const index = cause?.index ?? 0;
      const problem = `${quote(strangers.ids[index])} is no node of ${network.name}, while ${describe(rowless)} no row here.`;
      const remedy = cause ? `${cause.sentence} Write the ids the same way in both.` : this.remedyForNoMatch();
      throw rows.log.error("unmatched-id", `${problem} ${remedy}`, rows.position[rowOf[linked + index]]);
    }
    const problem = `${describe(strangers)} no links in ${network.name}`;
    const isGuess = unlinked === undefined && strangers.count > linked && linked > 0;
    const [ground, reading] = [
      unlinked ? "declared" : isGuess ? "guessed" : "only reading",
      unlinked === "drop" ? "dropped" : "kept",
    ] as const;
    rows.log.choose("nodes without links", {
      ground,
      reading: `${grouped(strangers.count)} ${reading}`,
      pin: { unlinked: unlinked ?? "keep" },
    });
    if (unlinked === "drop") {
      if (linked === 0)
        throw rows.log.error("invalid-setting", 'no node has links, so "unlinked": "drop" would leave none.');
      ids.size = linked;
      this.rowOf = rowOf.slice(0, linked);
      rows.log.note("unlinked-dropped", `${problem}: dropped, as "unlinked" says.`);
    } else if (isGuess) {
      const effect = `That is ${grouped(strangers.count)} of ${counted(ids.size, "node")}, and they count in every mean level.`;
      rows.log.note(
        "mostly-unlinked",
        `${problem}. ${effect} Set "unlinked" to "drop" to leave them out, or to "keep".`,
      );
    } else rows.log.note("isolated-nodes", `${problem}, and so ${strangers.count === 1 ? "stands" : "stand"} alone.`);
  }

  curingRates(fallback: number | undefined): Float64Array {
    const { rows } = this;
    const rates = this.byNode("curingRate") ?? new Float64Array(this.rowOf.length).fill(Number.NaN);
    const missing = this.idsWhere((node) => Number.isNaN(rates[node]), 8);
    if (missing.count === 0) {
      if (fallback !== undefined)
        rows?.log.note("unused-setting", 'it gives every node a rate, so "curingRate" was not used.');
      return rates;
    }
    if (fallback === undefined) {
      const remedy = rows
        ? 'Add the rate, or set "curingRate" for all such nodes.'
        : 'Give the curing rates too, or set "curingRate".';
      throw this.lacking("missing-rate", `${describe(missing)} no curing rate. ${remedy}`, missing);
    }
    rows?.log.note("default-rate", `${describe(missing)} no curing rate here, so "curingRate", ${fallback}, applies.`);
    return rates.map((rate) => (Number.isNaN(rate) ? fallback : rate));
  }

  populations(required: boolean): Float64Array | undefined {
    const population = this.byNode("population");
    if (!population && !required) return undefined;
    const missing = this.idsWhere((node) => !population || Number.isNaN(population[node]), 8);
    if (missing.count === 0 && population?.some((people) => people > 0)) return population;
    const problem = missing.count > 0 ? `${describe(missing)} no population` : "every population is 0";
    if (required) {
      const remedy =
        'With "weights": "commuters", the curing file must give each node its residents, headed population.';
      throw this.lacking("missing-population", `${problem}. ${remedy}`, missing);
    }
    this.rows?.log.note("unused-column", `${problem}, so all nodes weigh the same in the mean level.`);
    return undefined;
  }

  /** The quantity by node, checked against its range; undefined if the rows have no such column. */
  byNode(quantity: Quantity, fallback: number = Number.NaN): Float64Array | undefined {
    const { rows } = this;
    const given = rows?.values[quantity];
    if (!rows || !given) return undefined;
    const { noun, least, most, range } = QUANTITIES[quantity];
    const values = new Float64Array(this.rowOf.length).fill(fallback);
    let count = 0;
    for (let row = 0; row < given.length; row++) {
      if (Number.isNaN(given[row]) || rows.node[row] >= values.length) continue;
      if (given[row] < least || given[row] > most) {
        const problem = `the ${noun} of ${quote(this.flows.ids.id(rows.node[row]))} is ${given[row]}. It must be ${range}.`;
        throw rows.log.error("out-of-range", problem, rows.position[row]);
      }
      values[rows.node[row]] = given[row];
      count++;
    }
    if (count < values.length && !Number.isNaN(fallback)) {
      rows.log.note(
        "default-value",
        `took ${fallback} for the ${noun} of ${counted(values.length - count, "node")} without one.`,
      );
    }
    return values;
  }

  private remedyForNoMatch(): string {
    const { ids, kind } = this.flows;
    const isBare = kind === "matrix" && ids.id(0) === "1";
    return isBare
      ? "Use the ids from 1 on, or label the matrix. To match rows by position, head their names label."
      : 'No id matches at all: check that the two belong together, and name the column of ids in "nodeColumns.id".';
  }

  private lacking(code: InputErrorCode, problem: string, { first }: SomeIds): InputError {
    const { rows, rowOf, flows, linked } = this;
    const strangers = this.idsWhere((node) => node >= linked, 3);
    const hint =
      strangers.count > 0 ? ` Check the spelling too: ${describe(strangers)} no links in ${flows.log.name}.` : "";
    return (rows?.log ?? flows.log).error(code, problem + hint, rows?.position[rowOf[first]]);
  }

  private idsWhere(test: (node: number) => boolean, most: number = MOST_COMPARED): SomeIds {
    const found = { ids: [] as string[], count: 0, first: -1 };
    for (let node = 0; node < this.rowOf.length; node++) {
      if (!test(node)) continue;
      if (found.count++ === 0) found.first = node;
      if (found.ids.length < most) found.ids.push(this.flows.ids.id(node));
    }
    return found;
  }
}

interface SomeIds {
  /** The first of them. */
  readonly ids: readonly string[];
  readonly count: number;
  readonly first: number;
}

function describe({ ids, count }: SomeIds): string {
  const names = listed(ids.slice(0, 5).map(quote), count);
  return count === 1 ? `node ${names} has` : `nodes ${names} have`;
}
