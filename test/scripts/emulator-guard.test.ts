import { expect, test, vi } from "vitest";
import { givenEmulator } from "../../scripts/emulators/emulators.ts";
import { emulatorEnvironment, loopbackEndpoint } from "../../scripts/emulators/environment.ts";

// These only compare text: nothing here opens a connection.

test.each([
  ["http://127.0.0.1:4566/", "http://127.0.0.1:4566"],
  ["http://localhost:4566", "http://127.0.0.1:4566"],
  ["http://[::1]:4566", "http://[::1]:4566"],
])("%s is an emulator's address", (address, endpoint) => {
  expect(loopbackEndpoint(address)).toBe(endpoint);
});

test.each([
  "",
  "4566",
  "https://s3.example.invalid",
  "https://127.0.0.1:4566",
  "http://127.0.0.1.example.invalid:4566",
  "http://127.0.0.1:1@example.invalid:2",
])("%j is refused", (address) => {
  expect(() => emulatorEnvironment(address)).toThrow("not an emulator on this machine");
});

test("the address that the suites are given passes the same check", () => {
  vi.stubEnv("SIS_CONTROL_EMULATOR", "https://example.invalid");
  expect(givenEmulator).toThrow("not an emulator on this machine");
  vi.unstubAllEnvs();
});

test("none of the user's credentials, profiles, endpoints or proxies survives", () => {
  const names = [
    "AWS_PROFILE",
    "AWS_ACCESS_KEY_ID",
    "AWS_SESSION_TOKEN",
    "AWS_ENDPOINT_URL_S3",
    "AWS_IGNORE_CONFIGURED_ENDPOINT_URLS",
    "AWS_CONFIG_FILE",
    "AWS_SHARED_CREDENTIALS_FILE",
    "AWS_CONTAINER_CREDENTIALS_FULL_URI",
    "CDK_DEFAULT_ACCOUNT",
    "https_proxy",
    "HTTP_PROXY",
  ];
  const environment = emulatorEnvironment("http://127.0.0.1:4566", {
    PATH: "/bin",
    ...Object.fromEntries(names.map((name) => [name, "the user's"])),
  });
  expect(Object.values(environment)).not.toContain("the user's");
  expect(environment).toMatchObject({
    PATH: "/bin",
    AWS_ENDPOINT_URL: "http://127.0.0.1:4566",
    AWS_ACCESS_KEY_ID: "test",
    AWS_EC2_METADATA_DISABLED: "true",
  });
});
