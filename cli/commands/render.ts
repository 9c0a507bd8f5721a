import { type Command, InvalidArgumentError, Option } from "commander";
import { createProgressDisplay } from "../../builder/progress.js";
import { errorStyle, style } from "../../common/colors.js";
import { interruptSignal } from "../interrupt.js";
import type { RenderFileOptions } from "../render/index.js";
import { addPluginOptions, numberFrom } from "./plugin-options.js";

type Setting = readonly [name: string, value: string];

function addSetting(text: string, earlier: readonly Setting[] = []): Setting[] {
  const at = text.indexOf("=");
  if (at < 1 || at === text.length - 1)
    throw new InvalidArgumentError("Write it as NAME=VALUE, such as gain=-6.");
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

function clock(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

export function register(program: Command): void {
  const command = program
    .command("render")
    .summary("run an audio or MIDI file through a plugin")
    .description("Run a file through any CLAP or VST3 plugin, offline. The plugin's latency is taken off.")
    .argument("<plugin>", "a .clap file or a .vst3 bundle")
    .argument("<in>", "audio (WAV, AIFF, FLAC, MP3, Ogg and more), or a MIDI file for an instrument")
    .argument("<out>", "a .wav, .aiff or .flac file")
    .option(
      "--set <name=value>",
      "set a parameter, by key or name, to a value or its text; repeatable",
      addSetting,
    )
    .option("--state <file>", "load this saved state first")
    .option("--automation <file>", 'a CSV file of seconds, parameter, value and optionally "ramp"')
    .option("--midi <file>", "a MIDI file to play along with an audio input")
    .option("--sidechain <file>", "an audio file for the first sidechain")
    .option("--tempo <bpm>", "the tempo, where no MIDI file gives one (default: 120)", numberFrom(1, 1000))
    .option(
      "--tail [seconds]",
      "play on after the input: for that long, or while the plugin rings",
      numberFrom(0, 86400),
    )
    .option("--no-latency-compensation", "leave the plugin's latency in")
    .addOption(
      new Option("--bits <bits>", "the output's samples (default: float, and 24 for FLAC)").choices([
        "16",
        "24",
        "32",
        "float",
      ]),
    )
    .option(
      "--channels <count>",
      "the output's channels (default: the input's)",
      numberFrom(1, 64, "whole number"),
    )
    .option(
      "--rate <hz>",
      "the sample rate for a MIDI input (default: 48000)",
      numberFrom(1000, 768000, "whole number"),
    )
    .option(
      "--block-size <frames>",
      "the plugin's block size (default: 512)",
      numberFrom(1, 65536, "whole number"),
    );
  addPluginOptions(command)
    .addHelpText(
      "after",
      `
Examples:
  trimpot render "dist/Trimpot Gain.clap" in.wav out.wav --set gain=-6
  trimpot render Delay.vst3 in.flac out.wav --set "Mix=40 %" --tail
  trimpot render Synth.clap song.mid out.wav`,
    )
    .action(async (plugin: string, input: string, output: string, options: Partial<RenderFileOptions>) => {
      const signal = interruptSignal();
      const { renderFile } = await import("../render/index.js");
      const display = createProgressDisplay();
      const started = performance.now();
      const onProgress = (seconds: number, total: number | undefined): void => {
        const percent = total ? Math.min(100, Math.floor((100 * seconds) / total)) : undefined;
        if (process.stderr.isTTY) {
          display.onProgress({
            step: `Rendering ${clock(seconds)}${total ? ` of ${clock(total)} (${percent} %)` : ""}`,
          });
        } else if (performance.now() - started > 1000) {
          // A log gets a line for each tenth.
          display.onProgress({
            step: percent === undefined ? "Rendering" : `Rendering, ${percent - (percent % 10)} %`,
          });
        }
      };
      const done = await renderFile({ ...options, plugin, input, output, signal, onProgress }).finally(
        display.clear,
      );
      for (const warning of done.warnings) console.error(`${errorStyle.yellow("warning:")} ${warning}`);
      const facts = [
        `${(done.frames / done.sampleRate).toFixed(2)} s`,
        ["mono", "stereo"][done.channels - 1] ?? `${done.channels} channels`,
        `${done.sampleRate} Hz`,
        ...(done.latency > 0 ? [`${done.latency} frames of latency removed`] : []),
      ];
      console.log(`${style.green("Wrote")} ${output} (${facts.join(", ")})`);
    });
}
