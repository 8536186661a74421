import { Workspace } from "../workspace.ts";
import { type KernelMemory, newKernelMemory } from "./kernel.ts";

/**
 * A workspace has this many places for vectors, which is enough for Davidson's method, the greatest borrower. A place
 * takes no memory until it is used.
 */
const WORK_VECTORS = 44;
/** One thread's places take at most this many bytes, since the kernel's 32-bit addresses must reach them all. */
const MAX_WORK_BYTES = 2 ** 30;
/** A vector's place holds a whole number of the blocks that a kernel writes at once. */
const VECTOR_GRAIN = 8;

/** Where the vectors lie in a kernel's memory. Each thread has places of its own. */
export interface VectorPlaces {
  readonly memory: KernelMemory;
  readonly size: number;
  readonly vectorBytes: number;
  readonly vectorsPerThread: number;
}

/** A kernel's memory, which holds the vectors, the values and the indices in that order. */
export interface Space extends VectorPlaces {
  readonly value: Float64Array;
  readonly indices: Uint32Array;
}

/** One thread's vectors. */
export interface Vectors {
  readonly workspace: Workspace;
  /** `multiply` copies its input and its output through these two places if they lie outside the kernel's memory. */
  readonly x: Float64Array;
  readonly out: Float64Array;
}

type Counts = Readonly<Record<"size" | "values" | "indices" | "threads", number>>;

/** Each vector is followed by at least two spare entries. Undefined if WebAssembly cannot give the memory. */
export function allocate({ size, values, indices, threads }: Counts): Space | undefined {
  const vectorBytes = 8 * VECTOR_GRAIN * Math.ceil((size + 2) / VECTOR_GRAIN);
  const vectorsPerThread = 2 + Math.min(WORK_VECTORS, Math.floor(MAX_WORK_BYTES / vectorBytes));
  const valuesAt = threads * vectorsPerThread * vectorBytes;
  const indicesAt = valuesAt + 8 * values;
  const memory = newKernelMemory(indicesAt + 4 * indices, threads > 1);
  if (!memory) return undefined;
  const value = new Float64Array(memory.buffer, valuesAt, values);
  return {
    memory,
    size,
    vectorBytes,
    vectorsPerThread,
    value,
    indices: new Uint32Array(memory.buffer, indicesAt, indices),
  };
}

/** `thread` is 0 for the thread that made the memory, and 1 for the one that it is sent to. */
export function vectorsIn({ memory, size, vectorBytes, vectorsPerThread }: VectorPlaces, thread: number): Vectors {
  const [x, out, ...places] = Array.from(
    { length: vectorsPerThread },
    (_, k) => new Float64Array(memory.buffer, (thread * vectorsPerThread + k) * vectorBytes, size),
  );
  return { x, out, workspace: new Workspace(size, { places, used: 0 }) };
}
