import { mkdir, readdir } from "node:fs/promises";
import { join } from "node:path";
import { loadPlugin, readAudio, writeAudio } from "trimpot/testing";

const [source, from, to] = process.argv.slice(2);
if (!source || !from || !to) throw new Error("Give a plugin, a folder of audio files, and a new folder");

const plugin = await loadPlugin(source);
const names = (await readdir(from)).filter((name) => /\.(wav|aiff?|flac)$/i.test(name));
await mkdir(to); // Fails if it exists, so that nothing is overwritten.
for (const name of names) {
  const input = await readAudio(join(from, name));
  await writeAudio(join(to, name), plugin.render({ input, params: { gain: -6 }, compensateLatency: true }));
}
plugin.close();
