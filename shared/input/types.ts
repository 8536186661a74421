import type { Notice } from "../schema/notice.ts";
import type { Network } from "../sis/model/network.ts";
import type { PeriodNetworks } from "../sis/periods/period-networks.ts";

/** A file on disk or in a bucket. Errors of `open` and of its stream reach the caller unchanged. */
export interface InputFile {
  /** As shown in messages and in the result. */
  readonly name: string;
  /** The stored bytes, from the start, on every call. */
  open(): AsyncIterable<Uint8Array>;
  /** Those from `start` up to `end`. Without it, a Parquet file, workbook or zip file is held in memory. */
  slice?(start: number, end: number): AsyncIterable<Uint8Array>;
}

/** The parts of one table, or a file for each period. */
export interface InputFolder {
  /** As shown in messages and in the result, with a slash at its end. */
  readonly name: string;
  /** In any order. Each part's name is the folder's, followed by its path within the folder. */
  readonly parts: readonly InputFile[];
}

/** What names and places the nodes, by node number. */
export interface NodeDirectory {
  id(node: number): string;
  /** −1 if there is no such node. */
  find(id: string): number;
  label(node: number): string | undefined;
  readonly hasLabels: boolean;
  /** In degrees; NaN where not given. */
  readonly position?: { readonly lat: Float64Array; readonly lon: Float64Array };
}

export interface LoadedNetwork {
  /** Before `infectionScale` or `r0` is applied. With periods, it is that of their mean. */
  readonly network: Network;
  readonly periods?: PeriodNetworks;
  /** Each node's β before the scale, and its length of stay, where the model has them. NaN stands for none. */
  readonly transmission?: Float64Array;
  readonly stay?: Float64Array;
  readonly nodes: NodeDirectory;
  /** The columns of the curing file that no setting explains: the one taken for the rates, and any that could be the population. */
  readonly curing?: {
    readonly name: string;
    readonly guessedRate?: string | number;
    readonly spareNumbers: readonly (string | number)[];
    /** The start of a sentence about the rows without links, unless a setting speaks for them or they have hardly any people. */
    readonly unlinked?: string;
  };
  /** How the files were read: every choice made for the user. */
  readonly notices: readonly Notice[];
}

export interface FileDigest {
  readonly role: "adjacency" | "curing" | "config" | "plan";
  readonly name: string;
  /** Of the stored bytes, in hexadecimal. */
  readonly sha256: string;
}
