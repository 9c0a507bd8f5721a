/** What docs/bridge.md says that a page has and lacks. Links and the network are in `manners.slow.test.ts`. */
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { setUpStudio } from "./studio.js";

const studio = setUpStudio();

test("a page is a secure context with no cookies, whose storage lasts until the editor closes", async () => {
  const { page, plugin, openPage } = await studio.openProbe("clap", { pages: { "index.html": "<p>Text" } });
  const kept = "indexedDB.databases().then((all) => [localStorage.kept, all.length, document.cookie])";
  expect(await page.run("[location.origin, isSecureContext]")).toEqual(["trimpot://editor", true]);
  await page.run(`new Promise((resolve) => {
    localStorage.kept = "yes";
    document.cookie = "kept=yes";
    indexedDB.open("kept").onsuccess = resolve;
  })`);
  await page.navigate("/index.html");
  expect(await (await page.ready(2)).run(kept)).toEqual(["yes", 1, ""]);
  await plugin.close();
  expect(await (await openPage(plugin)).run(kept)).toEqual([null, 0, ""]);
});

test("a page gets pointer lock and selectable text, but no dialog, permission or download", async () => {
  const html = `<!doctype html><body style="background:white">
    <p><span style="-webkit-user-select:text">Words</span> <a href="data:text/plain,a" download="saved.txt">Save</a>
    <p><button id="lock" onclick="requestPointerLock()">Lock</button>`;
  const { page, home } = await studio.openProbe("clap", { pages: { "index.html": html } });
  expect(await page.run("[alert('a'), confirm('b'), prompt('c')]")).toEqual([null, false, null]);
  const located =
    "new Promise((resolve) => navigator.geolocation.getCurrentPosition(resolve, ({ code }) => resolve(code)))";
  expect(await page.run(located)).toBe(1); // PERMISSION_DENIED

  const { x, y } = await page.middleOf("span");
  await studio.display.input(`mousemove ${x} ${y} click --repeat 2 --delay 0 1`);
  await expect.poll(() => page.run("String(getSelection())")).toBe("Words");
  await studio.click(page, "a");
  await studio.click(page, "#lock");
  await page.waitFor(() => document.pointerLockElement?.id === "lock");
  expect(readdirSync(home, { recursive: true }).join()).not.toContain("saved");
  await studio.display.input("key Escape");
  await page.waitFor(() => document.pointerLockElement === null);
});

test.each([false, true])(
  "WebGL draws, but backdrop-filter and perspective need acceleration (%s)",
  async (gpu) => {
    const html = `<!doctype html><style>body{background:#000} body>*{position:fixed;top:0;width:100px;height:100px}</style>
    <canvas id="canvas" style="left:0"></canvas>
    <div style="left:100px;-webkit-backdrop-filter:invert(1);backdrop-filter:invert(1)"></div>
    <div style="left:200px;perspective:100px"><div style="height:100px;background:#00f;transform:rotateY(45deg)"></div></div>
    <script>const gl = canvas.getContext("webgl"); gl.clearColor(0, 1, 0, 1); gl.clear(gl.COLOR_BUFFER_BIT)</script>`;
    await studio.openProbe("clap", { pages: { "index.html": html }, env: { PROBE_GPU: gpu ? "1" : "" } });
    // In perspective the blue square's far side is shorter, and leaves its top right corner empty.
    const colors = async () => {
      const colorAt = await studio.display.picture({ width: 300, height: 100 });
      return [50, 150, 272, 240].map((x) => colorAt(x, 3));
    };
    await expect
      .poll(colors)
      .toEqual(["#00ff00", gpu ? "#ffffff" : "#000000", gpu ? "#000000" : "#0000ff", "#0000ff"]);
  },
);
