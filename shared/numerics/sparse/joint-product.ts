import { setImmediate } from "node:timers/promises";
import { sharedIndices } from "../vector.ts";
import { type KernelMemory, kernelOn } from "./kernel.ts";

// A thread that multiplies by a shared packed matrix offers the parts of its product, and the other thread takes some of
// them if it is idle. One thread sums each row in one order, so the result has the same bits whoever takes which part.

/** The entries of an offer: how many parts no thread has taken, how many are not done, and the two vectors' addresses. */
const [UNTAKEN, UNDONE, X, OUT] = [0, 1, 2, 3];
/** The helper's last part ends sooner than a sleeping thread wakes, so the owner looks this many times before it sleeps. */
const LOOKS_BEFORE_SLEEP = 10_000;
/** A helper that is offered nothing returns to its event loop after this many milliseconds. */
const LONGEST_WAIT = 2;

/** How a kernel multiplies by one packed matrix. */
export interface PartedProduct {
  readonly memory: KernelMemory;
  readonly product: "multiplySlices" | "multiplyBlocks";
  /** For each range of rows, the product's arguments before the addresses of its two vectors. */
  readonly parts: readonly (readonly number[])[];
  /** If there are several parts, where each thread offers those of its products to the other. */
  readonly offers?: readonly Int32Array[];
}

export function newOffer(): Int32Array {
  return sharedIndices(OUT + 1);
}

/** out = A x, given their addresses, with whatever help the other thread gives. */
export function multiplyJointly(packing: PartedProduct, offer: Int32Array, x: number, out: number): void {
  offer[X] = x;
  offer[OUT] = out;
  Atomics.store(offer, UNDONE, packing.parts.length);
  Atomics.store(offer, UNTAKEN, packing.parts.length);
  Atomics.notify(offer, UNTAKEN);
  takeParts(packing, offer);
  for (let looks = 0, undone = Atomics.load(offer, UNDONE); undone > 0; undone = Atomics.load(offer, UNDONE)) {
    if (++looks > LOOKS_BEFORE_SLEEP) Atomics.wait(offer, UNDONE, undone);
  }
}

/** Takes parts of the products of the thread `owner`, and serves the event loop between them, while `isWanted` says so. */
export async function helpToMultiply(packing: PartedProduct, owner: number, isWanted: () => boolean): Promise<void> {
  const offer = packing.offers?.[owner];
  while (offer && isWanted()) {
    const untaken = Atomics.load(offer, UNTAKEN);
    if (untaken <= 0) Atomics.wait(offer, UNTAKEN, untaken, LONGEST_WAIT);
    takeParts(packing, offer);
    await setImmediate();
  }
}

function takeParts({ memory, product, parts }: PartedProduct, offer: Int32Array): void {
  const multiply = kernelOn(memory)[product];
  while (Atomics.load(offer, UNTAKEN) > 0) {
    const left = Atomics.sub(offer, UNTAKEN, 1);
    if (left <= 0) return;
    multiply(...parts[parts.length - left], offer[X], offer[OUT]);
    if (Atomics.sub(offer, UNDONE, 1) === 1) Atomics.notify(offer, UNDONE);
  }
}
