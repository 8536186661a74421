import type { InputNoticeCode } from "../../schema/codes/input-notices.ts";
import type { Settings } from "../../schema/settings.ts";
import type { Table } from "../detect/find-table.ts";
import { lineOfNode } from "../network/flows.ts";
import { namedColumn } from "../select/named-columns.ts";
import { settingFor } from "../select/role-choices.ts";
import type { Doubt } from "../source-log.ts";
import { asWritten, MOST_COPIED } from "../wording.ts";
import type { LinkFacts } from "./facts.ts";

type Tests = NonNullable<Settings["where"]>;

/** The key of a column in "where" or "nodeWhere", and its test, which is empty if none is given. */
export function testOf(table: Table, given: Tests | undefined, column: number): [string | number, Tests[string]] {
  const found = Object.entries(given ?? {}).find(([name]) => namedColumn(table, "where", name) === column);
  return found ?? [settingFor(table, column), {}];
}

/** The tests of "where" or "nodeWhere" that leave out the rows with these values too, in those columns. */
export function leavingOut(
  table: Table,
  given: Settings["where"],
  byColumn: readonly [number, string[]][],
): Settings["where"] {
  const tests = byColumn
    .filter(([, values]) => values.length > 0)
    .map(([column, values]) => {
      const [key, test] = testOf(table, given, column);
      const isKept = (value: unknown): boolean => !values.includes(String(value));
      const narrowed =
        typeof test !== "object" || Array.isArray(test)
          ? [test].flat().filter(isKept)
          : { ...test, not: [test.not ?? [], values].flat() };
      return [key, narrowed];
    });
  return Object.fromEntries(tests);
}

/** Tests whether a node may be doubted: "realNodes" vouches for its ids, and so does "outside", as for "abroad". */
export function inQuestion({
  flows,
  settings: { realNodes = [], outside = [] },
}: LinkFacts): (node: number) => boolean {
  const real = new Set([...realNodes, ...outside].map((id) => flows.ids.find(String(id))));
  return (node) => !real.has(node);
}

/**
 * A doubt about some nodes, with the settings that leave out their rows and that keep them.
 * `inspect` writes the first, but the second if the sign is weak or "where" cannot pick those rows.
 */
export function aboutNodes(
  { flows, settings }: LinkFacts,
  nodes: readonly number[],
  { code, problem, isWeak }: { code: InputNoticeCode; problem: string; isWeak?: boolean },
): Doubt {
  const { ids, links, list } = flows;
  const wanted = new Set(nodes);
  const idsAt = (end: number): [number, string[]] => {
    const present = [links.source, links.target][end].subarray(0, links.count).filter((node) => wanted.has(node));
    return [list?.ends[end][0] ?? 0, [...new Set(present)].map((node) => ids.id(node))];
  };
  const canPick = list && !settings.ids && list.ends.flat().length === 2;
  const leave = canPick ? { where: leavingOut(list.table, settings.where, [idsAt(0), idsAt(1)]) } : undefined;
  const keep = { realNodes: [...(settings.realNodes ?? []), ...nodes.map((node) => ids.id(node))] };
  const areFew = nodes.length <= MOST_COPIED;
  const toLeave = !list ? "remove the row and column" : leave && areFew ? `set ${asWritten(leave)}` : 'use "where"';
  const message = `${problem} ${toLeave}; if not, set ${areFew ? asWritten(keep) : '"realNodes"'}.`;
  return { code, message, nodes, position: lineOfNode(flows, nodes[0]), settle: (!isWeak && leave) || keep };
}
