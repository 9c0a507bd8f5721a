import { buildAndReport, installAndReport } from "../cli/build-report.js";
import { interruptSignal } from "../cli/interrupt.js";
import { style } from "../common/colors.js";
import { UserError } from "../common/errors.js";
import { packagePath } from "../common/package.js";
import { formats, loadPlugin, rmsDb, sine } from "../testing/index.js";
import { setUp } from "./setup.js";

const gainDb = -6;

/** From a fresh clone to the gain plugin, measured and installed. */
export default async function start(): Promise<void> {
  await setUp("start");
  const built = await buildAndReport(packagePath("examples", "gain-plugin"), { signal: interruptSignal() });

  const input = sine({ frequency: 1000 });
  for (const format of formats) {
    const plugin = await loadPlugin(built[format]);
    const measured = rmsDb(plugin.render({ input, params: { Gain: gainDb } })) - rmsDb(input);
    plugin.close();
    const name = format.toUpperCase();
    console.log(
      `${style.green("Measured")} ${name} with Gain at ${gainDb} dB: ${measured.toFixed(2)} dB on a 1 kHz sine`,
    );
    if (!(Math.abs(measured - gainDb) < 0.01))
      throw new UserError(`The ${name} has the wrong gain, so nothing was installed.`);
  }
  await installAndReport(built);
}
