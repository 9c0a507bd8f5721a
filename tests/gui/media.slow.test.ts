import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { outputOf } from "../support/command.js";
import { temporaryFolder } from "../support/folders.js";
import { setUpStudio } from "./studio.js";

const studio = setUpStudio();

async function tone(name: string, seconds: number): Promise<[string, Uint8Array]> {
  const file = join(temporaryFolder(), name);
  await outputOf("sox", ["-n", "-r", "48000", "-b", "16", file, "synth", String(seconds), "sine", "440"]);
  return [name, readFileSync(file)];
}

test("an embedded file plays in an <audio>, however that was made, and a missing one is an error", async () => {
  const html = `<!doctype html><button onclick="start()">Play</button><div id="box"></div>
    <audio id="plain" src="short.wav" onerror="errors++"></audio>
    <audio id="listed"><source src="long.wav" onerror="errors++"></audio>
    <script>
      var errors = 0, played;
      const shadow = box.attachShadow({ mode: "open" });
      shadow.innerHTML = '<audio src="long.wav"></audio>';
      const play = (audio) => new Promise((resolve, reject) => {
        audio.onended = () => resolve(audio.currentTime);
        audio.play().catch(reject);
      });
      const start = () => played = Promise.all([plain, listed, shadow.firstChild, new Audio("short.wav")].map(play));
    </script>`;
  const files = Object.fromEntries([await tone("short.wav", 0.25), await tone("long.wav", 0.5)]);
  const { page } = await studio.openProbe("clap", { pages: { "index.html": html, ...files } });
  await expect.poll(() => page.run("[plain.duration, shadow.firstChild.duration]")).toEqual([0.25, 0.5]);
  await studio.click(page, "button");
  expect(await page.run("played")).toEqual([0.25, 0.5, 0.5, 0.25]);
  expect(await page.run("[errors, plain.src]")).toEqual([0, "trimpot://editor/short.wav"]);

  expect(await page.run("plain.src = 'long.wav', play(plain)")).toBe(0.5);
  await page.run("plain.src = 'missing.wav'");
  await expect.poll(() => page.run("[errors, plain.error?.code]")).toEqual([1, 4]);
});
