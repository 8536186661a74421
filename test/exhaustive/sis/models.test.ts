import { describe } from "vitest";
import { testEveryModel } from "../../sis/models/every-model.ts";
import { testWeakLinks } from "../../sis/models/weak-links.ts";
import { range } from "../../sis/shapes.ts";

describe("on small networks", () => testEveryModel({ seed: 1000, networks: 5 }));
describe("at the extremes", () => testWeakLinks(range(150).slice(45)));
