import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../common/package.js";
import { awkwardName, temporaryFolder } from "../support/folders.js";
import { sineWave, worstErrorDb } from "../support/sox.js";
import { ardour } from "./ardour.js";
import { sampleRate } from "./daw.js";
import { qtractor } from "./qtractor.js";
import { readEditorIn, renderIn } from "./session.js";

// The plugin is built under an awkward path here, and each desktop's home is another.
const project = temporaryFolder(awkwardName);
cpSync(packagePath("examples", "gain-plugin"), project, {
  recursive: true,
  filter: (path) => !/\/(\.trimpot|dist|tsconfig\.json)$/.test(path),
});

describe.each([ardour, qtractor])("the gain plugin in $name", (daw) => {
  test("is saved at −6 dB, reopened, and rendered to within −100 dB of the ideal", async () => {
    const input = [sineWave(440, sampleRate), sineWave(1000, sampleRate)];
    const error = worstErrorDb(await renderIn(daw, project, { Gain: -6 }, input), input, -6);
    console.log(`${daw.name}: worst error ${error.toFixed(1)} dBFS`);
    expect(error).toBeLessThan(-100);
  });

  test("shows its painted editor reading −6 dB", async () => {
    const reading = /-6\.0 ?dB/;
    const check = { name: `${daw.name}-gain`, shows: [reading] };
    expect(await readEditorIn(daw, project, { Gain: -6 }, check)).toMatch(reading);
  });
});
