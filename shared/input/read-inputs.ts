import { isWarning, type Notice } from "../schema/notice.ts";
import type { Settings, SettingsInput } from "../schema/settings.ts";
import { InputError } from "./input-error.ts";
import { assemble } from "./network/assemble.ts";
import type { Flows } from "./network/flows.ts";
import { adjacencyReader } from "./readers/adjacency.ts";
import { curingReader } from "./readers/curing-table.ts";
import { checkSettings } from "./settings/check-settings.ts";
import { readConfig, withOverrides } from "./settings/read-config.ts";
import { SourceLog } from "./source-log.ts";
import { type Opening, openTable } from "./sources/open-table.ts";
import type { TableReader, TableSource } from "./sources/table-source.ts";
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

/** What has been found so far, which is still there if the reading ends in a refusal. */
export interface Findings {
  readonly notices: Notice[];
  readonly logs: Partial<Record<FileDigest["role"], SourceLog>>;
  flows?: Flows;
}

/** Opens each file, chooses its columns, reads it, joins by id and turns flows into rates. Bad input is an InputError. */
export async function readInputs(files: InputFiles, findings: Findings = { notices: [], logs: {} }): Promise<Inputs> {
  const { notices, logs } = findings;
  const config = files.config && (await readConfig(files.config, new SourceLog(files.config.name, notices)));
  const settings = checkSettings(withOverrides(config?.content ?? {}, files.overrides));

  function readTable<Content>(
    file: InputFile,
    options: Opening<Content>["settings"],
    readerOf: (source: TableSource) => TableReader<Content>,
  ): Promise<{ content: Content; sha256: string }> {
    const log = new SourceLog(file.name, notices);
    logs[options.role] = log;
    return openTable(file, {
      log,
      settings: options,
      async use(source) {
        log.head = source.head;
        const reader = readerOf(source);
        for await (const batch of source.batches(reader.columns)) reader.read(batch);
        return reader.finish();
      },
    });
  }

  const adjacency = await readTable(files.adjacency, { ...settings, role: "adjacency" }, (source) =>
    adjacencyReader(source, settings),
  );
  const flows = adjacency.content;
  findings.flows = flows;
  const linked = flows.ids.size;
  const { delimiter, decimal, encoding } = settings;
  const curing =
    files.curing &&
    (await readTable(files.curing, { delimiter, decimal, encoding, role: "curing" }, (source) =>
      curingReader(source, flows, settings),
    ));

  const read = { adjacency, curing, config };
  const digests = (["adjacency", "curing", "config"] as const).flatMap((role) => {
    const [name, sha256] = [files[role]?.name, read[role]?.sha256];
    return name === undefined || sha256 === undefined ? [] : [{ role, name, sha256 }];
  });
  const loaded = assemble({ flows, linked, rows: curing?.content, notices }, settings);
  refuseWarningsIfStrict(notices, settings);
  return { loaded, settings, digests };
}

export function refuseWarningsIfStrict(notices: readonly Notice[], { strict }: Settings): void {
  const warnings = strict ? notices.filter(isWarning).map(({ message }) => message) : [];
  if (warnings.length > 0)
    throw new InputError("strict-warning", `${warnings.join(" ")} With "strict", a warning is an error.`);
}
