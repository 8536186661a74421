/** assembly/kernel.ts as WebAssembly. The build writes kernel.generated.js, which is not committed. */
export const KERNEL_BASE64: string;
/** The same, for a memory that threads share. */
export const SHARED_KERNEL_BASE64: string;
