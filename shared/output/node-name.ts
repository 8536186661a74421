import type { NodeDirectory } from "../input/types.ts";
import { shorten } from "./format.ts";

export interface NamedNode {
  readonly node: string;
  readonly label?: string | undefined;
}

/** A node's id, and its label if it has one. */
export function nodeName(nodes: NodeDirectory, node: number): NamedNode {
  const label = nodes.label(node);
  return label ? { node: nodes.id(node), label } : { node: nodes.id(node) };
}

/** For a sentence: "node 5 (New York City)". */
export function nodePhrase(named: NamedNode): string {
  return `node ${nodeWithLabel(named, 60)}`;
}

/** For a table: "5 (New York City)", with each part at most `length` long. */
export function nodeWithLabel({ node, label }: NamedNode, length: number): string {
  return label && label !== node ? `${shorten(node, length)} (${shorten(label, length)})` : shorten(node, length);
}

/** For a chart: the label, else the id. */
export function nodeTag({ node, label }: NamedNode, length: number): string {
  return shorten(label || node, length);
}
