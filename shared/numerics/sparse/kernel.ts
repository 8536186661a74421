import { KERNEL_BASE64 } from "./kernel.generated.js";

/** The functions of assembly/kernel.ts, with the memory that their addresses refer to. */
export interface Kernel {
  readonly buffer: ArrayBuffer;
  multiplySlices(slices: number, widths: number, rows: number, columns: number, values: number): void;
  multiplyBlocks(blocks: number, size: number, values: number, out: number): void;
}

/** TypeScript declares this only with the browser's types. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Omit<Kernel, "buffer"> };
};

const PAGE_BYTES = 2 ** 16;
/** Addresses have 32 bits. */
const MAX_BYTES = 2 ** 32;

let compiled: object | undefined;
let isRefused = false;

/**
 * A kernel with a zeroed memory of its own. One shared memory could never shrink, whereas the garbage collector
 * frees this one with its matrix. Undefined where WebAssembly, its SIMD or the address space is lacking.
 */
export function kernelWithMemory(bytes: number): Kernel | undefined {
  if (isRefused || bytes > MAX_BYTES) return undefined;
  try {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BASE64, "base64"));
    const pages = Math.ceil(bytes / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    return { ...new WebAssembly.Instance(compiled, { env: { memory } }).exports, buffer: memory.buffer };
  } catch {
    // V8 collects all garbage before it refuses a memory, which is too slow to repeat for every matrix.
    isRefused = true;
    return undefined;
  }
}
