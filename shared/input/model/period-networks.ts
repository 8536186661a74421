import { isWarning, type Notice } from "../../schema/notice.ts";
import type { Network } from "../../sis/model/network.ts";
import type { PeriodNetworks } from "../../sis/periods/period-networks.ts";
import type { Flows, LinkList, PeriodFlows } from "../network/flows.ts";
import { refuseWarningsIfStrict, SourceLog } from "../source-log.ts";
import { quote } from "../wording.ts";
import { flowsToRates } from "./flows-to-rates.ts";
import type { ModelInput } from "./node-data.ts";

/** All that the periods share with their mean. */
interface Mean extends Omit<ModelInput, "flows"> {
  readonly flows: Pick<Flows, "log" | "ids" | "kind" | "declared">;
  readonly nodeData: Omit<Network, "links" | "selfRate" | "turnover" | "directed">;
}

/**
 * Each period under the direction and the transmission rates that were settled for the mean.
 * A warning that only some period raises joins the notices when that period is first built.
 */
export function periodNetworks(periods: PeriodFlows, mean: Mean): PeriodNetworks {
  const { flows, rows, nodeData } = mean;
  const { notices, choices } = flows.log;
  const settings = { ...mean.settings, direction: choices.get("direction")?.pin?.direction ?? mean.settings.direction };

  function networkOf(links: LinkList, label: string): Network {
    const own: Notice[] = [];
    const logFor = ({ name, unit }: SourceLog): SourceLog =>
      new SourceLog(`${name}, period ${quote(label)}`, own, unit);
    const input = {
      ...mean,
      settings,
      flows: { ...flows, log: logFor(flows.log), links },
      rows: rows && { ...rows, log: logFor(rows.log) },
    };
    const { transmission: _transmission, ...rates } = flowsToRates(input, true);
    const news = own.filter((notice) => isWarning(notice) && notices.every(({ code }) => code !== notice.code));
    refuseWarningsIfStrict(news, settings);
    notices.push(...news);
    return { ...nodeData, ...rates };
  }

  return {
    labels: periods.labels,
    duration: settings.countedOver,
    planFor: settings.periods?.plan ?? "mean",
    async *networks() {
      for (const [period, label] of periods.labels.entries())
        yield periods.use(period, (links) => networkOf(links, label));
    },
  };
}
