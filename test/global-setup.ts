import { resolve } from "node:path";
import { bundleConstruct, bundleFunctions, bundlePackage } from "../scripts/bundle.ts";

/** Tests run the command, the library and the functions as they are shipped. A bundle also starts far sooner than the source. */
export async function setup() {
  await bundlePackage(resolve("dist"));
  await bundleConstruct(resolve("dist"));
  await bundleFunctions(resolve("dist/functions"));
}
