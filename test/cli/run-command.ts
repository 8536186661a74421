import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { onTestFinished } from "vitest";
import { writeFiles } from "../folders.ts";

export const MAIN = resolve("dist/cli.js");

/** A folder with these files, removed when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "sis-cli-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFiles(folder, files);
  return folder;
}

export function runProgram(program, args, { cwd, env = {}, onStart }) {
  const child = spawn(program, args, {
    cwd,
    env: { PATH: process.env.PATH, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  onStart?.(child);
  return new Promise((done, fail) => child.on("error", fail).on("close", (status) => done({ status, ...output })));
}

/** Runs `sis-control`, by default in an empty folder. */
export const run = (args, options = {}) =>
  runProgram(process.execPath, [MAIN, ...args], { ...options, cwd: options.cwd ?? scratch() });
