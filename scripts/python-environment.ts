import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CACHE = fileURLToPath(new URL("../.cache/python", import.meta.url));
const isWindows = process.platform === "win32";

/**
 * The bin folder of a virtual environment that holds these pinned requirements.
 * It is built on first use, and again when they change. Set PYTHON to choose the interpreter.
 */
export function pythonEnvironment(name: string, requirements: readonly string[]): string {
  const root = join(CACHE, name);
  const bin = join(root, isWindows ? "Scripts" : "bin");
  // Written last, so a broken install is never reused. It holds the path because an environment cannot be moved.
  const stamp = join(root, "installed.txt");
  const wanted = [root, ...requirements].join("\n");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return bin;

  console.error(`Installing ${name} in ${root}`);
  rmSync(root, { recursive: true, force: true });
  run(process.env.PYTHON ?? (isWindows ? "python" : "python3"), ["-m", "venv", root]);
  run(join(bin, "python"), ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", ...requirements]);
  writeFileSync(stamp, wanted);
  return bin;
}

function run(command: string, args: readonly string[]): void {
  execFileSync(command, args, { stdio: ["ignore", "inherit", "inherit"] });
}
