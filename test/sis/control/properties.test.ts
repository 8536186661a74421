import { testEveryMix } from "./limit-properties.ts";

testEveryMix({ seed: 1760, small: 12, larger: 0 });
