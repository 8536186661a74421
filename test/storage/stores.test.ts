import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, statSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeEach, describe, expect, test } from "vitest";
import { FolderStore } from "../../shared/storage/folder-store.ts";
import { S3Store } from "../../shared/storage/s3-store.ts";
import { ConflictError, collect, textContent } from "../../shared/storage/store.ts";
import { useFolder, writeFiles } from "../folders.ts";
import { bed, useTestBed } from "../integration/support.ts";

const text = (value) => textContent(value, "text/plain");
const keys = async (store, prefix, options?) =>
  (await collect(store.list(prefix, options))).map(({ key }) => key).sort();
const folder = useFolder();

describe.each([
  ["a folder", () => new FolderStore(folder.path)],
  ["a bucket", () => bed.store],
])("%s as a store", (_, open) => {
  useTestBed();

  test("lists by prefix, deeply or not", async () => {
    const store = open();
    for (const key of ["a/cat", "a/cow/calf", "a/dog", "ab/é +%"]) await store.write(key, text(key));
    expect(await keys(store, "a/")).toEqual(["a/cat", "a/cow/calf", "a/dog"]);
    expect(await keys(store, "a/c")).toEqual(["a/cat", "a/cow/calf"]);
    expect(await keys(store, "a/c", { shallow: true })).toEqual(["a/cat"]);
    expect(await keys(store, "ab/")).toEqual(["ab/é +%"]);
    expect(await keys(store, "a/cat/")).toEqual([]);
    expect(await store.readText("nothing/here")).toBeUndefined();
  });

  test("reads only the object that was listed", async () => {
    const store = open();
    await store.write("k/v", text("one"));
    const [listed] = await collect(store.list("k/"));
    expect(`${Buffer.concat(await collect(store.read(listed)))}`).toBe("one");
    await store.write("k/v", text("two"));
    await expect(collect(store.read(listed))).rejects.toThrow(ConflictError);
    await expect(collect(store.read({ ...listed, key: "k/gone" }))).rejects.toThrow(ConflictError);
  });

  test("writes only on its condition", async () => {
    const store = open();
    await store.write("k/v", text("one"), null);
    await expect(store.write("k/v", text("lost"), null)).rejects.toThrow(ConflictError);
    const { version } = await store.readText("k/v");
    await store.write("k/v", text("two"), version);
    await expect(store.write("k/v", text("lost"), version)).rejects.toThrow(ConflictError);
    await expect(store.write("k/other", text("lost"), version)).rejects.toThrow(ConflictError);
    expect((await store.readText("k/v")).text).toBe("two");
    expect(await keys(store, "k/")).toEqual(["k/v"]);
  });

  test.each([1, 7])("leaves nothing of content that fails after %i MiB", async (size) => {
    const store = open();
    function* chunks() {
      for (let i = 0; i < size; i++) yield new Uint8Array(2 ** 20);
      throw new Error("broken source");
    }
    await expect(store.write("k/v", { contentType: "text/plain", chunks })).rejects.toThrow("broken source");
    expect(await keys(store, "k/")).toEqual([]);
  });
});

describe("a bucket", () => {
  useTestBed();

  test("that does not exist is an error, not a missing key", async () => {
    await expect(new S3Store("no-such-bucket").readText("k")).rejects.toMatchObject({ name: "NoSuchBucket" });
  });
});

describe("a folder", () => {
  let root: string;
  let store: FolderStore;
  beforeEach(() => {
    root = join(folder.path, "root");
    mkdirSync(root);
    store = new FolderStore(root);
  });

  test("is never written outside, whatever the key", async () => {
    const segment = fc.constantFrom("..", ".", "", "a", "root", "root2", "%2e%2e", "..\\x", "\0", "~");
    const writesInside = fc.asyncProperty(fc.array(segment, { minLength: 1, maxLength: 5 }), async (segments) => {
      await store.write(segments.join("/"), text("x")).catch(() => {});
      expect(readdirSync(folder.path)).toEqual(["root"]);
    });
    await fc.assert(writesInside, { seed: 1, numRuns: 300 });
    await expect(store.write("a/../../b", text("x"))).rejects.toThrow("names no file");
    await expect(store.readText("../b")).rejects.toThrow("names no file");
  });

  test("is never written outside through a symbolic link", async () => {
    const outside = join(folder.path, "root-sibling");
    writeFiles(outside, { precious: "kept" });
    symlinkSync(outside, join(root, "link"));
    symlinkSync(join(outside, "new"), join(root, "dangling"));
    symlinkSync(join(outside, "precious"), join(root, "file"));
    await expect(store.write("link/deeper/x", text("x"))).rejects.toThrow("outside");
    await expect(store.write("dangling/x", text("x"))).rejects.toThrow();
    await store.write("file", text("replaces the link"));
    expect(readdirSync(outside)).toEqual(["precious"]);
    expect((await store.readText("link/precious")).text).toBe("kept");
  });

  test("is read through symbolic links, but not round a loop", async () => {
    writeFiles(folder.path, { "data/file": "x", "root/in/own": "y" });
    symlinkSync(join(folder.path, "data"), join(root, "in/linked"));
    symlinkSync(join(root, "in"), join(folder.path, "data/back"));
    symlinkSync("nowhere", join(root, "in/broken"));
    expect(await keys(store, "in/")).toEqual(["in/linked/file", "in/own"]);
    expect(await keys(store, "in/linked/")).toEqual(["in/linked/file"]);
  });

  test("notices a file that is rewritten in place while it is read, with its size and time kept", async () => {
    const path = join(root, "in/file");
    writeFiles(root, { "in/file": "one" });
    utimesSync(path, 1, 1);
    const [listed] = await collect(store.list("in/"));
    const { ctimeMs } = statSync(path);
    const read = async () => {
      for await (const _ of store.read(listed)) {
        while (statSync(path).ctimeMs === ctimeMs) writeFileSync(path, "two");
        utimesSync(path, 1, 1);
      }
    };
    await expect(read()).rejects.toThrow(ConflictError);
  });

  test("loses no conditional write between processes", async () => {
    await store.write("count", text("0"));
    const script = join(import.meta.dirname, "increment.ts");
    await Promise.all(
      [1, 2, 3].map(() => once(spawn(process.execPath, [script, root, "60"], { stdio: "inherit" }), "exit")),
    );
    expect((await store.readText("count")).text).toBe("180");
  });

  test("takes over the lock of a process that died", async () => {
    const lock = join(root, ".write.lock");
    writeFileSync(lock, "");
    utimesSync(lock, 1, 1);
    await store.write("k", text("x"), null);
    expect(existsSync(lock)).toBe(false);
  });
});
