import { isMissing, looseId } from "../cell-text.ts";
import type { Table } from "../detect/find-table.ts";
import { hasWord, ID_WORDS } from "../detect/heading-words.ts";
import { IdTable } from "../ids/id-table.ts";
import type { Flows } from "../network/flows.ts";
import { ENDS, type LinkColumns } from "../select/link-columns.ts";
import { NAME_THE_ENDS } from "../select/link-ends.ts";
import { columnNames, settingFor } from "../select/role-choices.ts";
import type { SourceLog } from "../source-log.ts";
import type { Batch } from "../sources/table-source.ts";
import { withRoom } from "../with-room.ts";
import { quote } from "../wording.ts";
import type { Reading } from "./reading.ts";

const [SOURCE, TARGET] = [1, 2];

/** Less than this share of the ids comes into both columns by chance, as between times and numbered people. */
const CHANCE_SHARE = 0.05;

/** By node, whether it is a source, a target or both. It stops once `enough` are both. */
export function rolesOf({ ids, links }: Flows, enough: number = 1): { roles: Uint8Array; both: number } {
  const { source, target, count } = links;
  const roles = new Uint8Array(ids.size);
  let both = 0;
  for (let link = 0; link < count && both < enough; link++) {
    if (roles[source[link]] === TARGET) both++;
    roles[source[link]] |= SOURCE;
    if (roles[target[link]] === SOURCE) both++;
    roles[target[link]] |= TARGET;
  }
  return { roles, both };
}

/** Source and target draw on one set of ids, which only the whole file can show. */
export function checkEnds({ flows, table, columns, unused, settings: { direction } }: Reading): void {
  const { ids, links, log, order, rows = 0 } = flows;
  const { rival } = columns;
  const isPlaced = !order && log.choices.get("source")?.ground !== "declared";
  const enough = isPlaced && ids.size >= 50 ? CHANCE_SHARE * ids.size : 1;
  const { roles, both } = rolesOf(flows, rival ? ids.size : enough);
  const ends = columnNames(table, [...columns.source, ...columns.target]);
  if (rival && (both / ids.size < rival.share / 2 || ids.size < rival.shared / 2)) {
    const [source, target] = rival.columns.map(({ index }) => JSON.stringify(settingFor(table, index)));
    const problem = `${columnNames(table, rival.columns)} share more ids than ${ends}, which were taken for the ends.`;
    // Elsewhere the two may be only parts of the ids, so there is no example to copy.
    const isSure = both === 0 && rival.columns.some(({ index }) => index === columns.weight);
    const example = `If they are the ends, set "columns": {"source": ${source}, "target": ${target}}; if not, name those that are.`;
    reportEnds(log, `${problem} ${isSure ? example : `${NAME_THE_ENDS} An id may be a list of columns.`}`, isSure);
    return;
  }
  if (both >= enough || links.count < 3) return;
  const sources = roles.reduce((sum, role) => sum + Number(role === SOURCE), 0);
  const example = `${quote(ids.id(links.source[0]))} and ${quote(ids.id(links.target[0]))}`;
  // A star has no node in both columns, and nor has a small network of two kinds of node.
  const isStar = Math.min(sources, ids.size - sources) === 1;
  const isOneToOne = 2 * sources === ids.size;
  const repeats = rows > Math.max(sources, ids.size - sources);
  if (!isStar && repeats && (isOneToOne || (!order && unused.length > 0)) && isFunction(flows)) {
    const problem = `${ends} are like a code and its label, not two ends: one follows from the other, as with ${example}. ${NAME_THE_ENDS}`;
    reportEnds(log, problem, isOneToOne && !order && unused.length > 0 && sources > 2);
    return;
  }
  const isDoubtful = order
    ? !isStar && (ids.size >= 50 || differInForm(flows, roles))
    : unused.length > 0 || (!isStar && links.count >= 10);
  if (!isDoubtful || direction === "undirected" || direction === "sum") return;
  const remedy =
    'If they are not the two ends, name those in "columns". If they are two kinds of node, set "direction" to "undirected".';
  log.doubt(
    ENDS,
    "guessed-columns",
    `${ends} share ${both > 0 ? "hardly any ids" : "no id"}: they hold the likes of ${example}. ${remedy}`,
  );
}

function reportEnds(log: SourceLog, problem: string, isSure: boolean, position?: number): void {
  if (isSure) log.contradict(ENDS, { codes: ["ambiguous-columns", "guessed-columns"], problem, position });
  else log.doubt(ENDS, "guessed-columns", problem);
}

/** Whether each source has one target, or each target one source. */
function isFunction({ ids, links }: Flows): boolean {
  const ends = [links.source, links.target].map((nodes) => nodes.subarray(0, links.count));
  return [ends, ends.toReversed()].some(([from, to]) => {
    const image = new Int32Array(ids.size);
    for (let link = 0; link < from.length; link++) image[from[link]] = to[link];
    return to.every((node, link) => image[from[link]] === node);
  });
}

/** As codes do from names, or the codes of tracts from those of counties. */
function differInForm({ ids }: Flows, roles: Uint8Array): boolean {
  const forms = ids.first(50).map((id) =>
    id
      .replace(/\d/g, "9")
      .replace(/\p{Lu}+/gu, "A")
      .replace(/\p{Ll}+.*/u, "a"),
  );
  return forms.every((form, node) => roles[forms.indexOf(form)] === roles[node]);
}

/** A name that stands beside two codes is no id: two places would be merged. */
export class CodeWatch {
  private readonly table: Table;
  private readonly columns: LinkColumns;
  private readonly ids: IdTable;
  private readonly codes = new IdTable();
  /** By node, its code plus one. */
  private codeOf = new Int32Array(0);
  private conflict: { problem: string; position: number } | undefined;

  constructor(table: Table, columns: LinkColumns, ids: IdTable) {
    this.table = table;
    this.columns = columns;
    this.ids = ids;
  }

  readonly inspect = (batch: Batch, ends: readonly Int32Array[]): void => {
    const { codes, table } = this;
    this.codeOf = withRoom(this.codeOf, this.ids.size);
    const found = new Int32Array(batch.count);
    for (const [end, { index }] of this.columns.codes?.columns.entries() ?? []) {
      if (!this.conflict) codes.findColumn(batch.spans(index), found);
      for (let row = 0; row < batch.count && !this.conflict; row++) {
        const node = ends[end][row];
        const known = this.codeOf[node] - 1;
        const code = known >= 0 && known === found[row] ? "" : batch.text(row, index).slice(0, 100);
        if (code === "" || isMissing(code)) continue;
        if (known < 0) this.codeOf[node] = codes.add(code, table.file.log) + 1;
        else if (looseId(code) !== looseId(codes.id(known))) {
          const problem = `${quote(this.ids.id(node))} stands beside both ${quote(codes.id(known))} and ${quote(code)}`;
          this.conflict = { problem, position: batch.line[row] };
        }
      }
    }
  };

  finish(): void {
    const { table, conflict } = this;
    const { codes } = this.columns;
    const { log } = table.file;
    // Whoever names the states rather than their counties means to merge them.
    const isGrouping = codes?.areParts === true || (codes?.perName ?? 1) >= 2;
    if (!conflict || !codes || (isGrouping && ENDS.every((end) => log.choices.get(end)?.ground === "declared"))) return;
    const [source, target] = codes.columns.map(({ index }, end) => {
      const name = settingFor(table, this.columns[ENDS[end]][0]);
      return JSON.stringify(codes.areParts ? [name, settingFor(table, index)] : settingFor(table, index));
    });
    const remedy = `If they are different nodes, set "columns": {"source": ${source}, "target": ${target}}.`;
    const problem = `${conflict.problem} in ${columnNames(table, codes.columns)}, so one name would merge two nodes. ${remedy}`;
    reportEnds(
      log,
      problem,
      !isGrouping && codes.columns.every(({ heading }) => hasWord(heading, ID_WORDS)),
      conflict.position,
    );
  }
}
