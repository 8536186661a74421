import { readFileSync } from "node:fs";
import { EMULATOR_VARIABLE, loopbackEndpoint } from "./environment.ts";
import { startPython } from "./python-emulator.ts";

export interface Emulator {
  readonly endpoint: string;
  stop(): Promise<void>;
}

/** S3 and SQS in this process. */
export async function startFauxqs(): Promise<Emulator> {
  const { buildApp } = await import("fauxqs");
  const app = buildApp({ logger: false });
  return { endpoint: await app.listen({ host: "127.0.0.1", port: 0 }), stop: () => app.close() };
}

/** The emulator that the environment names, if any. It is left running. */
export function givenEmulator(): Emulator | undefined {
  const address = process.env[EMULATOR_VARIABLE];
  return address ? { endpoint: loopbackEndpoint(address), stop: async () => {} } : undefined;
}

/** Deploys stacks and runs their functions, with no Docker. */
export function startMiniStack(): Promise<Emulator> {
  return startPython({
    name: "ministack",
    requirements: ["ministack==1.4.21"],
    module: "ministack",
    variables: (port) => ({
      BIND_HOST: "127.0.0.1",
      GATEWAY_PORT: `${port}`,
      MINISTACK_HOST: "127.0.0.1",
      LAMBDA_EXECUTOR: "local",
      // These two would listen on every interface.
      IOT_MTLS_ENABLED: "0",
      SFTP_ENABLED: "0",
    }),
  });
}

/** S3, SQS and EventBridge; its Lambda needs Docker. 4.14.0, the last free release, does not run on Python 3.11. */
export function startLocalStack(): Promise<Emulator> {
  return startPython({
    name: "localstack",
    requirements: readFileSync(new URL("localstack-requirements.txt", import.meta.url), "utf8").match(/^\w\S+/gm) ?? [],
    module: "localstack.runtime.main",
    variables: (port, folder) => ({
      GATEWAY_LISTEN: `127.0.0.1:${port}`,
      // Its default server listens on every interface, whatever GATEWAY_LISTEN says.
      GATEWAY_SERVER: "hypercorn",
      LOCALSTACK_HOST: `127.0.0.1:${port}`,
      FILESYSTEM_ROOT: folder,
      SERVICES: "s3,sqs,events,sts",
      SQS_ENDPOINT_STRATEGY: "path",
      DNS_ADDRESS: "0",
      DISABLE_EVENTS: "1",
      SKIP_SSL_CERT_DOWNLOAD: "1",
      SKIP_INFRA_DOWNLOADS: "1",
    }),
  });
}
