import { outcomeWarnings } from "../input/doubts/rules.ts";
import { InputError } from "../input/input-error.ts";
import { implausibleShareNotices } from "../input/plausibility.ts";
import { type InputFiles, type Inputs, readInputs } from "../input/read-inputs.ts";
import { refuseWarningsIfStrict, warningsText } from "../input/source-log.ts";
import type { NodeDirectory } from "../input/types.ts";
import { quote } from "../input/wording.ts";
import { poorFitWarnings } from "../output/calibration.ts";
import { buildDocuments, type Documents } from "../output/documents.ts";
import type { FinishedJob } from "../output/finished-job.ts";
import { hugeDoseWarnings } from "../output/huge-dose.ts";
import type { KnownNotice } from "../schema/notice.ts";
import type { Settings } from "../schema/settings.ts";
import { type AnalysisOptions, type AnalysisStage, ImpossibleSettingError } from "../sis/analysis.ts";
import { analyzeNetwork } from "../sis/analyze-network.ts";
import { scaleUnderPlan } from "../sis/control/notices.ts";
import { analyzeFeed } from "../sis/periods/analyze-feed.ts";

export type Stage = "reading" | AnalysisStage | "writing";
export type StageListener = (stage: Stage) => void;

export interface JobScope {
  /** Whether only result.json will be used. That file does not depend on the simulation, which is then left out. */
  readonly resultOnly: boolean;
}

/**
 * Files in, documents out: the one job behind the command line and the Lambda.
 * It throws InputError or ConvergenceError where trying again cannot help.
 */
export async function runJob(files: InputFiles, onStage?: StageListener, scope?: JobScope): Promise<Documents> {
  onStage?.("reading");
  const job = await analyzeInputs(await readInputs(files), onStage, scope);
  onStage?.("writing");
  return buildDocuments(job);
}

export async function analyzeInputs(inputs: Inputs, onStage?: StageListener, scope?: JobScope): Promise<FinishedJob> {
  const { settings, digests } = inputs;
  const options = analysisOptions(
    scope?.resultOnly ? { ...settings, simulation: false } : settings,
    inputs.loaded.nodes,
  );
  const { network: mean, periods } = inputs.loaded;
  const planning = periods
    ? analyzeFeed(mean, periods, options, onStage)
    : analyzeNetwork(mean, options, onStage).then((analysis) => ({ network: mean, analysis }));
  const { network, analysis } = await planning.catch((error: unknown) => {
    if (!(error instanceof ImpossibleSettingError)) throw error;
    const subject = error.node === undefined ? "" : `Node ${quote(inputs.loaded.nodes.id(error.node))}: `;
    // A guess about the input may be the cause, and there will be no result to warn of it.
    throw new InputError("impossible-setting", subject + error.message + warningsText(inputs.loaded.notices), {
      cause: error,
    });
  });
  const loaded = { ...inputs.loaded, network };
  const dependsOnMeanLevel = analysis.targetLevel !== null || analysis.recommendation?.objective === "least-infection";
  const outcome = { loaded, settings, analysis };
  const doubts = [
    ...outcomeWarnings(loaded, { settings, r0: analysis.r0, isOpen: analysis.isOpen, dependsOnMeanLevel }),
    ...poorFitWarnings(outcome),
  ];
  refuseWarningsIfStrict(doubts, settings);
  const notices: KnownNotice[] = [
    ...doubts,
    ...implausibleShareNotices(settings),
    ...scaleUnderPlan(analysis, settings.r0 !== undefined),
    ...analysis.notices,
    ...hugeDoseWarnings(outcome),
  ];
  return { loaded, settings, digests, analysis, notices };
}

function analysisOptions(settings: Settings, nodes: NodeDirectory): AnalysisOptions {
  const { infectionScale = 1, r0, decayRate, margin, top, simulation } = settings;
  const { maxBudget, maxNodes, maxCost, headroom, targetLevel, alternatives = true } = settings;
  const recorded = simulation && { ...simulation, nodes: simulation.nodes?.map((id) => nodes.find(id)) };
  const limits = { maxBudget, maxNodes, maxCost, headroom };
  return { infectionScale, r0, decayRate, targetLevel, margin, top, ...limits, alternatives, simulation: recorded };
}
