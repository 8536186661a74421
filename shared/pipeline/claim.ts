import { randomUUID } from "node:crypto";
import * as z from "zod";
import { SCHEMA_VERSION } from "../schema/version.ts";
import { jsonContent, readJson, type Store, tryWrite } from "../storage/store.ts";
import { recordKey } from "./keys.ts";

export interface ClaimTerms {
  /** By when the holder will have finished or died, in milliseconds since the epoch. */
  readonly expiresAt: number;
  /** Whether to take the claim even from a worker that still holds it. */
  readonly insists: boolean;
}

/** Another worker holds the claim. It may die, so whoever gets this must look again once the claim has expired. */
export class ClaimedError extends Error {
  override readonly name = "ClaimedError";
  readonly expiresAt: number;

  constructor(dataset: string, expiresAt: number) {
    super(`Another worker is busy with dataset ${JSON.stringify(dataset)}. Try again later.`);
    this.expiresAt = expiresAt;
  }
}

const claimSchema = z.object({ work: z.string(), holder: z.string(), expiresAt: z.iso.datetime() });

/** Lambda's longest timeout, and a minute for clocks that differ. A claim that reaches further is damaged. */
const LONGEST_CLAIM_MS = 16 * 60_000;

/**
 * Tells other workers that this one is doing a piece of work on a dataset, so that they need not.
 * It only saves work, so a claim that cannot be read or written counts as free, and is no error.
 */
export class Claim {
  readonly #store: Store;
  readonly #dataset: string;
  readonly #terms: ClaimTerms;
  readonly #holder = randomUUID();
  #work: string | undefined;

  constructor(store: Store, dataset: string, terms: ClaimTerms) {
    this.#store = store;
    this.#dataset = dataset;
    this.#terms = terms;
  }

  /** Throws a ClaimedError if another worker holds the same work. A claim on any other work is overwritten. */
  async take(work: string): Promise<void> {
    if (this.#work === work) return;
    const rivalUntil = await this.#contend(work).catch(() => undefined);
    if (rivalUntil !== undefined) throw new ClaimedError(this.#dataset, rivalUntil);
  }

  /** Lets the claim expire now, if it is still this worker's. */
  async release(): Promise<void> {
    if (this.#work === undefined) return;
    this.#work = undefined;
    await this.#read()
      .then(({ claim, version }) => claim?.holder === this.#holder && this.#write(claim.work, Date.now(), version))
      .catch(() => {});
  }

  /** Returns when the rival's claim expires, if there is one. The second pass sees who won a race for the write. */
  async #contend(work: string): Promise<number | undefined> {
    for (let pass = 0; pass < 2; pass++) {
      const { claim, version } = await this.#read();
      const until = claim?.work === work && claim.holder !== this.#holder ? Date.parse(claim.expiresAt) : 0;
      if (!this.#terms.insists && until > Date.now() && until < Date.now() + LONGEST_CLAIM_MS) return until;
      // A write may take effect though its reply is lost, so the work is noted first, and `release` always clears it.
      this.#work = work;
      if (await this.#write(work, this.#terms.expiresAt, version)) break;
    }
    return undefined;
  }

  async #read(): Promise<{ claim: z.infer<typeof claimSchema> | undefined; version: string | null }> {
    const { value, version } = await readJson(this.#store, recordKey(this.#dataset, "claim.json"));
    return { claim: claimSchema.safeParse(value).data, version };
  }

  #write(work: string, expiresAt: number, version: string | null): Promise<boolean> {
    const claim = { schemaVersion: SCHEMA_VERSION, work, holder: this.#holder, expiresAt: new Date(expiresAt) };
    return tryWrite(this.#store, recordKey(this.#dataset, "claim.json"), jsonContent(claim), version);
  }
}
