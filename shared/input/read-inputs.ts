import type { Notice } from "../schema/notice.ts";
import type { Settings, SettingsInput } from "../schema/settings.ts";
import { readAdjacency } from "./detect/recognise.ts";
import { assemble } from "./network/assemble.ts";
import { readCuring } from "./readers/curing-table.ts";
import { checkSettings } from "./settings/check-settings.ts";
import { readConfig, withOverrides } from "./settings/read-config.ts";
import { SourceLog } from "./source-log.ts";
import { TableFile } from "./sources/csv/csv-source.ts";
import type { FileDigest, InputFile, LoadedNetwork } from "./types.ts";

export interface InputFiles {
  readonly adjacency: InputFile;
  readonly curing?: InputFile;
  readonly config?: InputFile;
  /** Flags. They win over the config file: nested objects merge, and r0 and infectionScale displace each other. */
  readonly overrides?: SettingsInput;
}

export interface Inputs {
  readonly loaded: LoadedNetwork;
  readonly settings: Settings;
  /** In the order adjacency, curing, config. */
  readonly digests: readonly FileDigest[];
}

/**
 * Reads each file once, as a stream: decode, find the table, recognise the layout, join by id, turn flows into rates.
 * Bad input is an InputError.
 */
export async function readInputs(files: InputFiles): Promise<Inputs> {
  const notices: Notice[] = [];
  const logOf = (file: InputFile): SourceLog => new SourceLog(file.name, notices);

  const config = files.config && (await readConfig(files.config, logOf(files.config)));
  const settings = checkSettings(withOverrides(config?.content ?? {}, files.overrides));

  const adjacency = await TableFile.read(
    files.adjacency,
    logOf(files.adjacency),
    { ...settings, role: "adjacency" },
    (table) => readAdjacency(table, settings),
  );
  const flows = adjacency.content;
  const linked = flows.ids.size;
  const curing =
    files.curing &&
    (await TableFile.read(files.curing, logOf(files.curing), { ...settings, role: "curing" }, (table) =>
      readCuring(table, flows, settings),
    ));

  const read = { adjacency, curing, config };
  const digests = (["adjacency", "curing", "config"] as const).flatMap((role) => {
    const [name, sha256] = [files[role]?.name, read[role]?.sha256];
    return name === undefined || sha256 === undefined ? [] : [{ role, name, sha256 }];
  });
  return { loaded: assemble({ flows, linked, rows: curing?.content, notices }, settings), settings, digests };
}
