/** Float WAV files in memory. The matchers are synchronous, so they cannot wait for the addon. */
import { type Audio, frameCount, type Samples } from "../audio.js";

const floatTag = 3;
const extensibleTag = 0xfffe;
const headerBytes = 58;

export function encodeWav(audio: Audio<Samples>): Buffer {
  const { sampleRate, channels } = audio;
  const width = channels[0]?.BYTES_PER_ELEMENT ?? 4;
  const frameBytes = width * channels.length;
  const file = Buffer.alloc(headerBytes + frameBytes * frameCount(audio));
  let offset = 0;
  const chunk = (tag: string, length: number): void => {
    offset = file.writeUInt32LE(length, offset + file.write(tag, offset));
  };
  chunk("RIFF", file.length - 8);
  offset += file.write("WAVE", offset);
  chunk("fmt ", 18);
  const rate = Math.round(sampleRate);
  const fields = [
    [floatTag, 2],
    [channels.length, 2],
    [rate, 4],
    [rate * frameBytes, 4],
    [frameBytes, 2],
    [8 * width, 2],
    [0, 2],
  ] as const;
  for (const [value, bytes] of fields) offset = file.writeUIntLE(value, offset, bytes);
  chunk("fact", 4);
  offset = file.writeUInt32LE(frameCount(audio), offset);
  chunk("data", file.length - headerBytes);
  channels.forEach((samples, c) => {
    samples.forEach((sample, i) => {
      const at = headerBytes + i * frameBytes + c * width;
      if (width === 4) file.writeFloatLE(sample, at);
      else file.writeDoubleLE(sample, at);
    });
  });
  return file;
}

/** Throws a RangeError that says what is wrong with the file. */
export function decodeWav(file: Buffer): Audio<Samples> {
  if (file.toString("latin1", 0, 24).startsWith("version https://git-lfs"))
    throw new RangeError("it is a Git LFS pointer");
  if (file.toString("latin1", 0, 4) !== "RIFF") throw new RangeError("it is not a WAV file");
  const chunks = new Map<string, Buffer>();
  for (let offset = 12; offset + 8 <= file.length; ) {
    const end = offset + 8 + file.readUInt32LE(offset + 4);
    if (end > file.length) throw new RangeError("it is cut short");
    chunks.set(file.toString("latin1", offset, offset + 4), file.subarray(offset + 8, end));
    offset = end + (end % 2);
  }
  const [format, data] = [chunks.get("fmt "), chunks.get("data")];
  if (!format || !data || format.length < 16) throw new RangeError("it is cut short");
  const tag = format.readUInt16LE(format.readUInt16LE(0) === extensibleTag ? 24 : 0);
  const [count, width] = [format.readUInt16LE(2), format.readUInt16LE(14) / 8];
  if (tag !== floatTag || (width !== 4 && width !== 8)) throw new RangeError("its samples are not floats");
  const channels = Array.from({ length: count }, (_, c) => {
    const samples = new (width === 4 ? Float32Array : Float64Array)(
      Math.floor(data.length / (width * count)),
    );
    for (let i = 0; i < samples.length; i++) {
      const at = (i * count + c) * width;
      samples[i] = width === 4 ? data.readFloatLE(at) : data.readDoubleLE(at);
    }
    return samples;
  });
  return { sampleRate: format.readUInt32LE(4), channels };
}
