import {
  DescribeEventBusCommand,
  EventBridgeClient,
  type EventBridgeServiceException,
  PutEventsCommand,
} from "@aws-sdk/client-eventbridge";
import { InputError } from "../input/input-error.ts";
import type { AnalysisEvent } from "../schema/event.ts";
import { DETAIL_TYPES, EVENT_SOURCE } from "../schema/event-names.ts";
import { awsClientConfig } from "../storage/aws-client-config.ts";
import type { Announcer, Refusal } from "./announce.ts";
import { statusKey } from "./keys.ts";
import { payloadText } from "./payload.ts";

export interface EventBus {
  readonly nameOrArn: string;
  /** For the bus's region. */
  readonly client: EventBridgeClient;
}

export interface EventBusSearch {
  /** Where a stack that watches the bucket lies. By default, the environment's region. */
  readonly bucketRegion?: string;
  readonly warn: (text: string) => void;
}

/**
 * Makes sure that the bus exists, because PutEvents reports success for one that does not, and drops the event.
 * An ARN gives its region. A name is looked up in the bucket's region, and then in the environment's.
 */
export async function findEventBus(nameOrArn: string, { bucketRegion, warn }: EventBusSearch): Promise<EventBus> {
  const regionOfArn = /^arn:[^:]+:events:([^:]+):/.exec(nameOrArn)?.[1];
  const ownRegion = await new EventBridgeClient().config.region();
  const regions = regionOfArn ? [regionOfArn] : [...new Set([bucketRegion ?? ownRegion, ownRegion])];
  for (const region of regions) {
    const bus = { nameOrArn, client: new EventBridgeClient({ ...awsClientConfig(), region }) };
    if (!(await mayExist(bus, warn))) continue;
    if (region !== regions[0])
      warn(`The event bus ${nameOrArn} is in ${region}, though the bucket is in ${regions[0]}.`);
    return bus;
  }
  const problem = `There is no event bus ${JSON.stringify(nameOrArn)} in ${regions.join(" or ")}.`;
  throw new InputError("bad-usage", `${problem} Check its name, or give its ARN.`);
}

async function mayExist({ nameOrArn, client }: EventBus, warn: EventBusSearch["warn"]): Promise<boolean> {
  if (nameOrArn === "default") return true;
  try {
    await client.send(new DescribeEventBusCommand({ Name: nameOrArn }));
  } catch (error) {
    const { name } = error as Error;
    if (name === "ResourceNotFoundException") return false;
    // Publishing does not need events:DescribeEventBus, and another account's bus seldom grants it, so a denial only
    // warns.
    if (name !== "AccessDeniedException") throw error;
    warn(`Without events:DescribeEventBus, ${nameOrArn} cannot be checked. If it does not exist, its events are lost.`);
  }
  return true;
}

/** These error codes, of an entry or of a whole request, mean passing trouble, so another try may succeed. */
const PASSING = /^(Internal|Throttl|ServiceUnavailable|RequestTimeout|TooManyRequests)/;
/**
 * These error codes blame the event itself. Any other refusal lasts until somebody mends a permission, a key or the
 * bus.
 */
const BAD_EVENT = /^(MalformedDetail|InvalidArgument|RedactionFailure|Validation)/;
const PAYLOAD_TOO_LARGE = 413;

/** Undefined if another try may succeed, as when no whole answer came. */
function refusalOf({ name, message, $metadata }: EventBridgeServiceException): Refusal | undefined {
  const status = $metadata?.httpStatusCode ?? 0;
  if (status < 400 || status >= 500 || status === 429 || PASSING.test(name)) return undefined;
  return { reason: `${name}: ${message}`, mendable: status !== PAYLOAD_TOO_LARGE && !BAD_EVENT.test(name) };
}

export function eventBridgeAnnouncer({ nameOrArn, client }: EventBus, bucket: string): Announcer {
  return async (status, announcementId) => {
    const detail: AnalysisEvent["detail"] = { ...status, announcementId, bucket, statusKey: statusKey(status.dataset) };
    const entry = {
      EventBusName: nameOrArn,
      Source: EVENT_SOURCE,
      DetailType: DETAIL_TYPES[status.status],
      Detail: payloadText(detail),
    };
    try {
      // A refused entry still comes with HTTP 200.
      const { FailedEntryCount, Entries } = await client.send(new PutEventsCommand({ Entries: [entry] }));
      if (!FailedEntryCount) return undefined;
      const { ErrorCode = "InternalFailure", ErrorMessage = "EventBridge did not take the event." } =
        Entries?.[0] ?? {};
      throw Object.assign(new Error(ErrorMessage), { name: ErrorCode, $metadata: { httpStatusCode: 400 } });
    } catch (error) {
      const refusal = refusalOf(error as EventBridgeServiceException);
      if (refusal) return refusal;
      throw error;
    }
  };
}
