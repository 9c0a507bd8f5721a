import { dbToGain, defineReference, LevelMeter, SmoothedValue, SpectrumAnalyzer } from "trimpot/dsp";
import config from "./plugin.config.js";

/** The twin of src/engine.cpp. The tests null the two, and `trimpot dev --reference` plays this one. */
export default defineReference(config, ({ sampleRate, params, streams }) => {
  const gain = new SmoothedValue();
  gain.reset(sampleRate, 20);
  const analyzer = new SpectrumAnalyzer({ sampleRate });
  const meters = [new LevelMeter({ sampleRate }), new LevelMeter({ sampleRate })];

  return {
    paramsChanged() {
      gain.setTargetValue(dbToGain(params.gain));
    },

    reset() {
      gain.skipToTarget();
      analyzer.reset();
      for (const meter of meters) meter.reset();
    },

    process({ inputs, outputs, frames }) {
      gain.applyGain(inputs, outputs, frames);

      const heard = params.bypass ? inputs : outputs;
      if (streams.spectrum.wanted && analyzer.process(heard, frames)) {
        streams.spectrum.publish(analyzer.getBands());
      }
      if (streams.levels.wanted) {
        for (const [i, meter] of meters.entries()) meter.process(heard[i] ?? heard[0] ?? new Float32Array());
        streams.levels.publish(meters.flatMap((meter) => [meter.getPeakDb(), meter.getRmsDb()]));
      }
    },
  };
});
