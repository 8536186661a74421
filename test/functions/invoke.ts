// Plays Lambda for one invocation of a bundled handler: node invoke.ts <module> <event> <timeout in ms> <memory in MB>
import { pathToFileURL } from "node:url";

const [module, event, timeoutMs, memoryLimitInMB] = process.argv.slice(2);
const { handler } = await import(pathToFileURL(module).href);
const deadline = Date.now() + Number(timeoutMs);
const response = await handler(JSON.parse(event), {
  memoryLimitInMB,
  getRemainingTimeInMillis: () => deadline - Date.now(),
});
console.log(JSON.stringify({ response, remainingMs: deadline - Date.now() }));
