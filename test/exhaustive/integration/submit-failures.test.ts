import { describe, expect, test } from "vitest";
import { useFolder, writeFiles } from "../../folders.ts";
import { sisControl } from "../../integration/run-command.ts";
import { afterTwoPolls, bed, CURING, deliver, pair, useTestBed } from "../../integration/support.ts";

describe("a submission without a result", () => {
  useTestBed();
  const folder = useFolder();
  const submit = (dataset, ...flags) => sisControl("submit", folder.path, `s3://${bed.bucket}/${dataset}`, ...flags);

  test.each([
    ["bad input", { "adjacency.csv": pair(-7), "curing.csv": CURING }, () => deliver("d"), 2, "-7"],
    ["a missing file", { "adjacency.csv": pair(2) }, () => deliver("d"), 2, "curing"],
    [
      "files that someone replaced",
      { "adjacency.csv": pair(2), "curing.csv": CURING },
      async () => {
        await bed.put({ "inputs/d/adjacency.csv": pair(3) });
        await deliver("d");
      },
      1,
      "replaced",
    ],
    [
      "a bucket that nobody watches",
      { "adjacency.csv": pair(2), "curing.csv": CURING },
      () => {},
      1,
      "No result after 3 s",
    ],
  ])("submit --wait reports %s", async (_, files, meanwhile, code, text) => {
    writeFiles(folder.path, files);
    afterTwoPolls(meanwhile);
    const timeout = text.startsWith("No result") ? "3" : "60";
    expect(await submit("d", "--wait", "--timeout", timeout)).toMatchObject({
      code,
      stdout: "",
      stderr: expect.stringContaining(text),
    });
  });
});
