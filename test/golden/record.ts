// Records the outputs again, unless they or ENGINE_VERSION changed alone: npm run golden
import { readFileSync, writeFileSync } from "node:fs";
import { jsonText } from "../../shared/storage/store.ts";
import { objection, RECORDING, recordOutputs } from "./recording.ts";

const now = await recordOutputs();
const problem = objection(JSON.parse(readFileSync(RECORDING, "utf8")), now);
if (problem) {
  console.error(problem);
  process.exit(1);
}
writeFileSync(RECORDING, jsonText(now));
console.log(`Recorded ${Object.keys(now.cases).length} cases for ${now.engineVersion}, with ${now.platform}.`);
