import { Argument, type Command } from "commander";
import { toJSONSchema, type ZodType } from "zod";
import { listCodes } from "../../shared/schema/codes/index.ts";

/** Each schema is loaded on demand, as building one takes time that an analysis should not pay for. */
const SCHEMAS = {
  config: async () => (await import("../../shared/schema/settings.ts")).settingsSchema,
  result: async () => (await import("../../shared/schema/result.ts")).resultSchema,
  trajectories: async () => (await import("../../shared/schema/trajectories.ts")).trajectoriesSchema,
  status: async () => (await import("../../shared/schema/status.ts")).statusSchema,
  event: async () => (await import("../../shared/schema/event.ts")).eventSchema,
  index: async () => (await import("../../shared/schema/results-index.ts")).resultsIndexSchema,
} satisfies Record<string, () => Promise<ZodType>>;

export function registerSchema(program: Command): void {
  program
    .command("schema")
    .description("print the JSON Schema of a document, or the codes of notices and errors")
    .addArgument(new Argument("<document>", "which one").choices([...Object.keys(SCHEMAS), "codes"]))
    .addHelpText("after", "\nExamples:\n  sis-control schema result > result.schema.json\n  sis-control schema codes")
    .action(async (document: keyof typeof SCHEMAS | "codes") => {
      // With io: "input", fields with defaults are optional, and a document may gain fields without failing a
      // consumer's check.
      const printed = document === "codes" ? listCodes() : toJSONSchema(await SCHEMAS[document](), { io: "input" });
      process.stdout.write(`${JSON.stringify(printed, null, 2)}\n`);
    });
}
