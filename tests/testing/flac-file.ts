/** A FLAC file by RFC 9639, for the depths that FFmpeg does not write. */

const bits = (value: number, width: number) =>
  BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, "0");
const bytesOf = (text: string) =>
  (text.match(/.{1,8}/g) ?? []).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2));

function withCrc(bytes: number[], width: number, polynomial: number): number[] {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << (width - 8);
    for (let i = 0; i < 8; i++) crc = ((crc << 1) ^ (crc >> (width - 1) ? polynomial : 0)) % 2 ** width;
  }
  return [...bytes, ...bytesOf(bits(crc, width))];
}

/** Mono at 44.1 kHz, in one frame that holds the samples as they are. */
export function flacFile(samples: readonly number[], depth: number): Buffer {
  const { length } = samples;
  const info = [
    bits(length, 16).repeat(2),
    bits(0, 48),
    bits(44100, 20),
    "000",
    bits(depth - 1, 5),
    bits(length, 36),
  ];
  const depthCode = { 12: 2, 20: 5, 32: 7 }[depth] ?? 0;
  const header = withCrc([0xff, 0xf8, 0x79, depthCode << 1, 0, ...bytesOf(bits(length - 1, 16))], 8, 0x07);
  const frame = [...header, 0x02, ...bytesOf(samples.map((sample) => bits(sample, depth)).join(""))];
  const head = [...Buffer.from("fLaC"), 0x80, 0, 0, 34, ...bytesOf(info.join("")), ...Buffer.alloc(16)];
  return Buffer.from([...head, ...withCrc(frame, 16, 0x8005)]);
}
