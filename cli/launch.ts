#!/usr/bin/env node
import module from "node:module";

// From version 22 Node can keep what it compiles in the temporary folder, which saves a quarter of the next start-up.
// That works only for modules that are loaded afterwards. NODE_DISABLE_COMPILE_CACHE=1 turns it off.
(module as { enableCompileCache?(): unknown }).enableCompileCache?.();
await import("./main.ts");
