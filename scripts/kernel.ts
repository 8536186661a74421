import { createHash, randomUUID } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const SOURCE = new URL("../shared/numerics/sparse/assembly/kernel.ts", import.meta.url);
const OUTPUT = new URL("../shared/numerics/sparse/kernel.generated.js", import.meta.url);
const OPTIONS = { optimizeLevel: 3, enable: ["simd"], importMemory: true, runtime: "stub" };

/** Compiles the SIMD kernel into a module that holds it as text, so that bundles need no file beside them. */
export async function compileKernel(): Promise<void> {
  const source = readFileSync(SOURCE, "utf8");
  const digest = createHash("sha256").update(JSON.stringify([source, OPTIONS]));
  const header = `// Written by scripts/kernel.ts from the source ${digest.digest("hex")}.\n`;
  if (existsSync(OUTPUT) && readFileSync(OUTPUT, "utf8").startsWith(header)) return;

  const { compileString } = await import("assemblyscript/asc");
  const { binary, error, stderr } = await compileString(source, OPTIONS);
  if (error || !binary) throw new Error(`${fileURLToPath(SOURCE)} does not compile:\n${stderr}`, { cause: error });
  // Another build may be reading the file, so it is replaced in one step.
  const draft = `${fileURLToPath(OUTPUT)}.${randomUUID()}`;
  writeFileSync(draft, `${header}export const KERNEL_BASE64 = "${Buffer.from(binary).toString("base64")}";\n`);
  renameSync(draft, OUTPUT);
}
