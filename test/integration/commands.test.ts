import { describe, expect, test } from "vitest";
import { collect } from "../../shared/storage/store.ts";
import { useFolder, writeFiles } from "../folders.ts";
import { sisControl } from "./run-command.ts";
import { afterTwoPolls, bed, CURING, deliver, latest, pair, publishedR0, sweep, useTestBed } from "./support.ts";

describe("commands on a bucket", () => {
  useTestBed();
  const folder = useFolder();
  const inputKeys = async () => (await collect(bed.store.list("inputs/"))).map(({ key }) => key);
  const submit = (dataset, ...flags) => sisControl("submit", folder.path, `s3://${bed.bucket}/${dataset}`, ...flags);

  test("sweep analyses here, and leaves the announcement to the stack unless it is given a bus", async () => {
    await bed.put({ "inputs/d/adjacency.csv": pair(2), "inputs/d/curing.csv": CURING });
    expect(await sisControl("sweep", `s3://${bed.bucket}`)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("1 succeeded"),
    });
    expect(await publishedR0("d")).toBe(2);
    expect(await bed.events()).toEqual([]);
    expect(await sweep()).toMatchObject({ queued: 1 });
    expect((await sisControl("sweep", `s3://${bed.bucket}/`, "--event-bus", "default")).code).toBe(0);
    expect(await bed.events()).toHaveLength(1);
  });

  test("submit --json prints the result of exactly those files, whatever lay there before", async () => {
    await bed.put({
      "inputs/a b+c/adjacency.tsv": pair(9),
      "inputs/a b+c/curing-old.csv": CURING,
      "inputs/a b+c/config.json": '{ "infectionScale": 10 }',
      "inputs/a b+c/notes.txt": "kept",
    });
    await deliver("a b+c");
    writeFiles(folder.path, { "adjacency.csv": pair(2), "curing.csv": CURING, "private.txt": "not uploaded" });
    afterTwoPolls(() => deliver("a b+c"));
    const { code, stdout, stderr } = await submit("a b+c", "--json");
    expect({ code, stdout }).toEqual({ code: 0, stdout: (await sisControl("analyze", folder.path, "--json")).stdout });
    expect(stderr).toMatch(/Removed .*config\.json/);
    expect(await inputKeys()).toEqual(
      ["adjacency.csv", "curing.csv", "notes.txt"].map((name) => `inputs/a b+c/${name}`),
    );
  });

  test("submit --wait names what the dataset inherits, and where the files are", async () => {
    await bed.put({ "inputs/us/curing.csv": CURING });
    writeFiles(folder.path, { "adjacency.csv": pair(2) });
    afterTwoPolls(() => deliver("us/w1"));
    const { code, stdout, stderr } = await submit("us/w1", "--wait");
    expect(code).toBe(0);
    expect(stderr).toContain(`Inherits s3://${bed.bucket}/inputs/us/curing.csv`);
    expect(stdout).toContain(`s3://${bed.bucket}/${(await latest("us/w1")).outputs["report.html"]}`);
  });

  test.each([
    [
      "that another dataset inherits",
      { "inputs/d/config.json": "{}", "inputs/d/child/adjacency.csv": pair(2) },
      { "curing.csv": CURING },
    ],
    ["with the only curing rates", { "inputs/d/curing.csv": CURING }, {}],
  ])("submit refuses to remove a file %s", async (_, existing, local) => {
    await bed.put(existing);
    writeFiles(folder.path, { "adjacency.csv": pair(2), ...local });
    expect(await submit("d")).toMatchObject({ code: 2, stderr: expect.stringContaining("Nothing was uploaded") });
    expect(await inputKeys()).toEqual(Object.keys(existing).sort());
  });

  test.each(["", "../x", "inputs/d"])("submit refuses the dataset %j", async (dataset) => {
    writeFiles(folder.path, { "adjacency.csv": pair(2) });
    expect((await submit(dataset)).code).toBe(2);
    expect(bed.calls).toEqual([]);
  });
});
