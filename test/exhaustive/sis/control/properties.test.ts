import { testEveryMix } from "../../../sis/control/limit-properties.ts";

testEveryMix({ seed: 1927, small: 60, larger: 3 });
