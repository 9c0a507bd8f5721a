/** Whole audio files, through the reader and the writer of `trimpot render`. */
import { type Audio, frameCount, type Samples } from "../audio.js";
import { loadAddon } from "../native.js";
import { checkSource } from "../render.js";
import { AudioFileWriter, outputFormat } from "./writer.js";

const chunkFrames = 65536;

/** Reads any audio file that `trimpot render` does into memory. One that is cut short or damaged is refused. */
export async function readAudio(path: string): Promise<Audio> {
  // Most tests read no file, so the test kit starts without the readers.
  const { AudioFileReader } = await import("./reader.js");
  const reader = new AudioFileReader(await loadAddon(), path, (text) => process.emitWarning(text));
  try {
    // A header may leave out the length, or claim any, so memory is taken only as audio arrives.
    const chunks: Float32Array[][] = [];
    let frames = 0;
    for (let count = chunkFrames; count === chunkFrames; frames += count) {
      const chunk = Array.from({ length: reader.channels }, () => new Float32Array(chunkFrames));
      count = reader.read(chunk, chunkFrames);
      chunks.push(chunk.map((samples) => samples.subarray(0, count)));
    }
    const channels = Array.from({ length: reader.channels }, (_, c) => {
      const samples = new Float32Array(frames);
      for (const [i, chunk] of chunks.entries()) samples.set(chunk[c] ?? [], i * chunkFrames);
      return samples;
    });
    return { sampleRate: reader.sampleRate, channels };
  } finally {
    reader.close();
  }
}

/** Writes `.wav` or `.aiff` in 32-bit floats, or `.flac` in 24 bits. The file appears whole or not at all. */
export async function writeAudio(path: string, audio: Audio<Samples>): Promise<void> {
  const { sampleRate, channels } = audio;
  checkSource(audio, sampleRate, "audio");
  const frames = frameCount(audio);
  const shape = { ...outputFormat(path), sampleRate, channels: channels.length, frames };
  const writer = new AudioFileWriter(await loadAddon(), path, shape);
  try {
    for (let start = 0; start < frames; start += chunkFrames) {
      const chunk = channels.map((samples) => new Float32Array(samples.subarray(start, start + chunkFrames)));
      writer.write(chunk, 0, Math.min(chunkFrames, frames - start));
    }
    writer.commit();
  } finally {
    writer.discard();
  }
}
