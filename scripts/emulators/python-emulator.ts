import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pythonEnvironment } from "../python-environment.ts";
import type { Emulator } from "./emulators.ts";
import { emulatorEnvironment } from "./environment.ts";

interface PythonEmulator {
  readonly name: string;
  readonly requirements: readonly string[];
  readonly module: string;
  variables(port: number, folder: string): Record<string, string>;
}

const START_TIMEOUT_MS = 180_000;

/** Installs the emulator, starts it on a free port of 127.0.0.1 and waits until it answers. */
export async function startPython({ name, requirements, module, variables }: PythonEmulator): Promise<Emulator> {
  const bin = pythonEnvironment(name, requirements);
  const port = await freePort();
  const endpoint = `http://127.0.0.1:${port}`;
  const folder = mkdtempSync(join(tmpdir(), `${name}-`));
  const logPath = join(folder, "output.log");
  const log = openSync(logPath, "w");
  // MiniStack runs functions on the first node in its PATH.
  const PATH = [dirname(process.execPath), bin, process.env.PATH].join(delimiter);
  // Neither needs Docker here, and neither should touch the user's containers.
  const DOCKER_HOST = `unix://${join(folder, "no-docker.sock")}`;
  const env = { ...emulatorEnvironment(endpoint), ...variables(port, folder), PATH, DOCKER_HOST, TMPDIR: folder };
  // In a process group of its own, so that stopping it stops the functions that it started.
  const child = spawn(join(bin, "python"), ["-m", module], {
    env,
    cwd: folder,
    stdio: ["ignore", log, log],
    detached: true,
  });
  closeSync(log);
  const exited = once(child, "exit");
  const isRunning = (): boolean => child.exitCode === null && child.signalCode === null;
  const kill = (): void => {
    if (child.pid && isRunning()) process.kill(-child.pid, "SIGKILL");
  };
  const interrupted = (signal: NodeJS.Signals): void => {
    kill();
    process.kill(process.pid, signal);
  };
  process.once("exit", kill).once("SIGINT", interrupted).once("SIGTERM", interrupted);
  const stop = async (): Promise<void> => {
    kill();
    await exited;
    process.off("exit", kill).off("SIGINT", interrupted).off("SIGTERM", interrupted);
    rmSync(folder, { recursive: true, force: true });
  };

  for (const deadline = Date.now() + START_TIMEOUT_MS; isRunning() && Date.now() < deadline; await sleep(250)) {
    if (!(await isHealthy(endpoint))) continue;
    // A server that is bound to every interface also answers on the rest of the loopback range.
    if (!(await isHealthy(`http://127.0.0.2:${port}`))) return { endpoint, stop };
    await stop();
    throw new Error(`${name} listens on more than 127.0.0.1, so it was stopped. Check its variables.`);
  }
  const output = readFileSync(logPath, "utf8").slice(-4000);
  await stop();
  throw new Error(`${name} did not start:\n${output}`);
}

/** MiniStack answers at LocalStack's path too. */
async function isHealthy(endpoint: string): Promise<boolean> {
  const reply = await fetch(`${endpoint}/_localstack/health`, { signal: AbortSignal.timeout(5000) }).catch(
    () => undefined,
  );
  return reply?.ok === true;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
