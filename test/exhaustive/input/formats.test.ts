// The same tests, with their properties on many more cases.
process.env.INPUT_PROPERTY_SCALE = "8";
await import("../../input/damaged-files.test.ts");
await import("../../input/shuffled-columns.test.ts");
await import("../../input/doubt-properties.test.ts");
