import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);

/**
 * The script behind a dependency's command, to be run by `process.execPath`.
 * The command's own name will not do: on Windows it is a batch file, and outside "npm run" it is not on the PATH.
 */
export function packageCommand(dependency: string, command: string): string {
  const manifest = require.resolve(`${dependency}/package.json`);
  return join(dirname(manifest), require(manifest).bin[command]);
}
