import { buildExample, buildFixture } from "../support/plugins.js";

export const gain = await buildExample("gain", { target: "windows" });
export const probe = await buildFixture("tests/windows/plugin", { target: "windows" });
