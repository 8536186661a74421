import { KERNEL_BASE64, SHARED_KERNEL_BASE64 } from "./kernel.generated.js";

type VectorPass = "dot" | "addScaled" | "addProduct" | "weightedSize" | "clear";
type SolverPass = "subtractFromDiagonal" | "advance" | "jacobiStep" | "threeTermStep";
type StepPass = "combine" | "divideByAllowed" | "correct" | "saturatingRows";
type Export =
  "multiplySlices" | "multiplyBlocks" | "sweepEight" | VectorPass | SolverPass | StepPass | "evenSum" | "oddSum";

/** A `WebAssembly.Memory`. A shared one can be sent to another thread. */
export interface KernelMemory {
  readonly buffer: ArrayBufferLike;
}

/** The functions of assembly/kernel.ts. Their arguments are addresses in the kernel's memory, and numbers. */
export type Kernel = Record<Export, (...numbers: number[]) => number>;

/** TypeScript declares WebAssembly only among the browser's types, so the parts in use are declared here. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number; shared: boolean }) => KernelMemory;
  Instance: new (module: object, imports: object) => { exports: Kernel };
};

const PAGE_BYTES = 2 ** 16;
/** Addresses have 32 bits. */
const MAX_BYTES = 2 ** 32;

/** A shorter vector is not worth a call into a kernel, and V8 would have to make a buffer for it. */
const LEAST_LENGTH = 32;

const kernels = new WeakMap<ArrayBufferLike, Kernel>();
const compiled = new Map<string, object>();
let isRefused = false;

/**
 * A zeroed memory with its kernel. One memory for all matrices could never shrink, whereas the garbage collector
 * frees this one with its matrix. Undefined where WebAssembly, its SIMD or the address space is lacking.
 */
export function newKernelMemory(bytes: number, shared: boolean): KernelMemory | undefined {
  if (isRefused || bytes > MAX_BYTES) return undefined;
  try {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    kernelOn(memory);
    return memory;
  } catch {
    // V8 collects all garbage before it refuses a memory, which is too slow to repeat for every matrix.
    isRefused = true;
    return undefined;
  }
}

/** This thread's kernel for the memory. */
export function kernelOn(memory: KernelMemory): Kernel {
  const known = kernels.get(memory.buffer);
  if (known) return known;
  const code = memory.buffer instanceof SharedArrayBuffer ? SHARED_KERNEL_BASE64 : KERNEL_BASE64;
  const module = compiled.get(code) ?? new WebAssembly.Module(Buffer.from(code, "base64"));
  compiled.set(code, module);
  const kernel = new WebAssembly.Instance(module, { env: { memory } }).exports;
  kernels.set(memory.buffer, kernel);
  return kernel;
}

/** The kernel in whose memory all these vectors lie, if there is one. */
export function kernelHolding(...vectors: Float64Array[]): Kernel | undefined {
  if (vectors[0].length < LEAST_LENGTH) return undefined;
  const { buffer } = vectors[0];
  for (let k = 1; k < vectors.length; k++) if (vectors[k].buffer !== buffer) return undefined;
  return kernels.get(buffer);
}
