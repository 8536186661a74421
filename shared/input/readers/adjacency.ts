import type { Settings } from "../../schema/settings.ts";
import { refuseAdjacencyList } from "../detect/adjacency-list.ts";
import { recognise } from "../detect/recognise.ts";
import { applyRules } from "../doubts/rules.ts";
import { weighed } from "../doubts/totals.ts";
import type { InputError } from "../input-error.ts";
import type { Flows } from "../network/flows.ts";
import type { TableReader, TableSource } from "../sources/table-source.ts";
import { edgeListReader } from "./edge-list.ts";
import { matrixReader, withSettingsForMatrix } from "./matrix.ts";
import { isMatrixMarket, matrixMarketReader } from "./matrix-market.ts";
import type { RowSplitter } from "./row-splitter.ts";

/** The reader for the layout that the head of an adjacency file shows. */
export function adjacencyReader(file: TableSource, settings: Settings, splitter?: RowSplitter): TableReader<Flows> {
  const isMarket = isMatrixMarket(file) || settings.format === "matrix-market";
  if (splitter && isMarket) throw needsList(file);
  const reader = isMarket ? matrixMarketReader(file) : tableReader(file, settings, splitter);
  if (splitter?.isExtra) return reader;
  return {
    ...reader,
    finish(): Flows {
      const flows = reader.finish();
      applyRules("links", weighed(flows, settings), flows.log);
      return flows.kind === "matrix" ? withSettingsForMatrix(flows, settings) : flows;
    },
  };
}

function needsList({ log }: TableSource): InputError {
  const remedy = 'Give each matrix a file in an adjacency folder, and set "periods": {"files": true}.';
  return log.error("invalid-setting", `a column of periods needs a list, not a matrix. ${remedy}`);
}

function tableReader(file: TableSource, settings: Settings, splitter?: RowSplitter): TableReader<Flows> {
  if (!file.headings && !settings.format && !settings.columns?.source) refuseAdjacencyList(file);
  const { table, matrix } = recognise(
    file,
    splitter ? { ...settings, format: settings.format ?? "edge-list" } : settings,
  );
  if (splitter && matrix) throw needsList(file);
  return matrix ? matrixReader(table, matrix, settings) : edgeListReader(table, settings, splitter);
}
