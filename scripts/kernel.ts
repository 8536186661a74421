import { execFileSync } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { packageCommand } from "./package-command.ts";

const SOURCES = new URL("../shared/numerics/sparse/assembly/", import.meta.url);
const OUTPUT = new URL("../shared/numerics/sparse/kernel.generated.js", import.meta.url);
const OPTIONS = ["--optimizeLevel", "3", "--enable", "simd", "--importMemory", "--runtime", "stub"];
/** A WebAssembly module must declare whether threads share its memory, so the kernel is compiled for each kind. */
const BUILDS = {
  KERNEL_BASE64: OPTIONS,
  SHARED_KERNEL_BASE64: [...OPTIONS, "--enable", "threads", "--sharedMemory", "--maximumMemory", "65536"],
};

/** Compiles the SIMD kernel into a module that holds it as text, so that bundles need no file beside them. */
export function compileKernel(): void {
  const source = readdirSync(SOURCES).map((name) => readFileSync(new URL(name, SOURCES), "utf8"));
  const digest = createHash("sha256").update(JSON.stringify([source, BUILDS]));
  const header = `// Written by scripts/kernel.ts from the source ${digest.digest("hex")}.\n`;
  if (existsSync(OUTPUT) && readFileSync(OUTPUT, "utf8").startsWith(header)) return;

  // Another build may be reading the file, so it is replaced in one step.
  const draft = `${fileURLToPath(OUTPUT)}.${randomUUID()}`;
  // The compiler gets a process of its own, because tsx would spend seconds on translating it if it were imported.
  const compiler = packageCommand("assemblyscript", "asc");
  const constants = Object.entries(BUILDS).map(([name, options]) => {
    execFileSync(process.execPath, [compiler, "kernel.ts", ...options, "--outFile", draft], {
      cwd: SOURCES,
      stdio: "inherit",
    });
    return `export const ${name} = "${readFileSync(draft, "base64")}";\n`;
  });
  writeFileSync(draft, header + constants.join(""));
  renameSync(draft, OUTPUT);
}
