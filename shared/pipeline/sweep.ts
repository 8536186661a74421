import { publishIndex } from "./publish-index.ts";
import { type Pipeline, refreshDataset } from "./refresh.ts";
import { type Survey, surveyDatasets } from "./survey.ts";

export interface SweepReport extends Survey {
  /** The error of each dataset that could not be brought up to date. */
  readonly errors: ReadonlyMap<string, unknown>;
}

/** Refreshes every stale dataset that is ready, in this process and one at a time, then writes the index. */
export async function sweepInProcess(pipeline: Pipeline, isReady?: (dataset: string) => boolean): Promise<SweepReport> {
  const options = { limits: pipeline.limits, announces: pipeline.announcer !== undefined };
  const errors = new Map<string, unknown>();
  for (const { dataset, stale } of (await surveyDatasets(pipeline.store, options)).states) {
    if (!stale || isReady?.(dataset) === false) continue;
    await refreshDataset(pipeline, dataset).catch((error: unknown) => errors.set(dataset, error));
  }
  return { ...(await publishIndex(pipeline.store, options)), errors };
}
