import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { paramId } from "../../config/param-info.js";
import { outputOf } from "../support/command.js";
import { temporaryFolder } from "../support/folders.js";
import type { Edit } from "./host.js";
import type { Page } from "./page.js";
import { formats, setUpStudio } from "./studio.js";

const studio = setUpStudio();
const gainId = paramId("gain");
const types = (edits: Edit[]) => edits.map(({ type }) => type).join();
const lastValue = (edits: Edit[]) => edits.findLast(({ type }) => type === "value")?.value;
const pageGain = (page: Page) => page.evaluate((id) => trimpot.values.get(id), gainId);

declare global {
  var seen: unknown[];
}

/** Notes each gain that `param` brings, and in `frameValues` the one that each visible frame had. */
const recordingPage = {
  "index.html": `<!doctype html><body><script type="module">
    globalThis.seen = [];
    globalThis.frameValues = [];
    addEventListener("param", ({ detail }) => detail.paramId === ${gainId} && seen.push(detail.value));
    addEventListener("early", ({ detail }) => globalThis.early = detail);
    (function draw() {
      if (getComputedStyle(document.body).opacity !== "0") frameValues.push(seen.at(-1) ?? "none");
      requestAnimationFrame(draw);
    })();
  </script>`,
};

const awkwardTexts = [
  `"'\`\\ \\" \\u0041 \${globalThis.ran = true}`,
  "</script><script>globalThis.ran = true</script>",
  "'); globalThis.ran = true; ('",
  "a\0b\r\n\t\x7f",
  "\ufeff\u2028\u2029",
  "🎛️ Müsik 音",
  "é".repeat(1 << 19),
];

describe.each(formats)("the bridge in WebKitGTK, as %s", (format) => {
  test("carries any text both ways, as a payload and as a name, and runs none of it", async () => {
    const { page } = await studio.openProbe(format);
    await page.waitFor(() => "plugin" in globalThis);
    for (const text of awkwardTexts) {
      const echoes = await page.evaluate(async (text) => {
        globalThis.seen = [];
        addEventListener(text, (event) => seen.push(event.type, (event as CustomEvent).detail));
        await trimpot.setUiState(text);
        const { plugin } = globalThis as unknown as {
          plugin: { calls: { echo(args: object): Promise<{ text: string }> } };
        };
        return [await trimpot.invoke("echo", text), (await plugin.calls.echo({ text })).text];
      }, text);
      expect(echoes).toEqual([[text], text]);
      expect(await page.sendEvent(text, JSON.stringify(text))).toBe(true);
      expect(await page.evaluate(() => seen)).toEqual([text, text]);
    }
    expect(await page.run("typeof ran")).toBe("undefined");
  });

  test("turns invalid UTF-8 into replacement characters, and survives what is not JSON", async () => {
    const { page } = await studio.openProbe(format, { pages: recordingPage });
    await page.evaluate(() => {
      globalThis.seen = [];
      addEventListener("x\ufffd", (event) => seen.push((event as CustomEvent).detail));
      addEventListener("error", () => seen.push("error"));
    });
    const name = Uint8Array.of(0x78, 0xff);
    await page.sendEvent(name, Uint8Array.of(0x22, 0xc3, 0x28, 0x22));
    await page.sendEvent(name, "globalThis.ran = true");
    await page.sendEvent(name, "1");
    expect(await page.evaluate(() => seen)).toEqual(["\ufffd(", "error", 1]);
    expect(await page.run("typeof ran")).toBe("undefined");
  });

  test("serves text with no charset tag as UTF-8, under the C locale", async () => {
    const text = "Müsik 音 🎛️";
    const { page } = await studio.openProbe(format, {
      env: { LANG: "C", LC_ALL: "C" },
      pages: {
        "index.html": `<!doctype html><p>${text}</p><script src="音 %231.js"></script>`,
        "音 #1.js": `globalThis.seen = ["${text}"]`,
      },
    });
    expect(await page.evaluate(() => [document.querySelector("p")?.textContent, ...seen])).toEqual([
      text,
      text,
    ]);
  });

  test("keeps its scale and its numbers under a German locale, whose decimal mark is a comma", async () => {
    const LOCPATH = temporaryFolder();
    await outputOf("localedef", ["-i", "de_DE", "-f", "UTF-8", join(LOCPATH, "de_DE.UTF-8")]);
    const { host, openPage } = await studio.startHost({ env: { LOCPATH, LC_ALL: "de_DE.UTF-8" } });
    const plugin = await host.load(studio.probe[format]);
    const page = await openPage(plugin, { scale: 1.5 });
    expect(await page.run("[navigator.language, devicePixelRatio]")).toEqual(["de-DE", 1.5]);

    const knob = "trimpot-knob >> [role=slider]";
    await page.middleOf(knob);
    await page.run("plugin.params.gain.setText('-7,5')");
    expect(lastValue(await plugin.gestures())).toBeCloseTo(-7.5, 6);
    await plugin.automate("gain", -2.5);
    await expect.poll(() => page.attribute(knob, "aria-valuetext")).toBe("-2.5 dB");
  });

  test("takes the edits that the page sent while the host was busy, when it then closes", async () => {
    const pages = {
      // The helper opens the dialog after it has had the edits, which shows that they have left it.
      "index.html": `<!doctype html><p>Edit</p><input type="file"><script>document.querySelector("p").onclick = () => {
        setParamValue({ paramId: "gain", value: -12 });
        trimpot.setUiState("last");
        setTimeout(() => document.querySelector("input").click());
      }</script>`,
    };
    const { host, plugin, page, openPage } = await studio.openProbe(format, { pages });
    const { x, y } = await page.middleOf("p");
    await host.ask("setBusy", { busy: true });
    await studio.display.input(`mousemove ${x} ${y} click 1`);
    await studio.display.input("search --sync --name ^Open$");
    expect(await plugin.value("gain")).toBeCloseTo(0, 6);
    await plugin.close();
    await host.ask("setBusy", { busy: false });

    const reopened = await openPage(plugin);
    expect(await reopened.evaluate(() => trimpot.uiState)).toBe("last");
    expect(await pageGain(reopened)).toBe(-12);
    expect(await plugin.gestures()).toMatchObject([
      { type: "begin" },
      { value: expect.closeTo(-12, 6) },
      { type: "end" },
    ]);
  });

  test("keeps gestures whole and the last value through 100,000 edits", async () => {
    const { page, plugin } = await studio.openProbe(format, { pages: recordingPage });
    await page.evaluate(async () => {
      const edits = [];
      for (let gesture = 0; gesture < 100; gesture++) {
        edits.push(beginParamGesture({ paramId: "gain" }));
        for (let i = 0; i < 1000; i++)
          edits.push(setParamValue({ paramId: "gain", value: -gesture / 2 - i / 1000 }));
        edits.push(endParamGesture({ paramId: "gain" }));
      }
      await Promise.all(edits);
    });
    const edits = await plugin.gestures(100);
    expect(types(edits).replace(/(,value)+/g, ",values")).toBe(Array(100).fill("begin,values,end").join());
    expect(lastValue(edits)).toBeCloseTo(-50.499, 6);
    await expect.poll(() => plugin.value("gain")).toBeCloseTo(-50.499, 6);
    expect(await pageGain(page)).toBeCloseTo(-50.499, 6);
  });

  test("ends the gesture of a page that reloads or closes in mid-drag", async () => {
    const { page, plugin } = await studio.openProbe(format);
    const drag = async () => {
      await studio.display.drag(await page.middleOf("trimpot-knob >> [role=slider]"), 0, 25);
    };
    await drag();
    await expect.poll(() => pageGain(page)).toBeCloseTo(-9, 3);
    await page.run("void setTimeout(() => location.reload())");
    expect(types(await plugin.gestures())).toMatch(/^begin(,value)+,end$/);
    await studio.display.input("mouseup 1");

    await page.ready(2);
    await drag();
    await expect.poll(() => pageGain(page)).toBeCloseTo(-18, 3);
    await plugin.close();
    const edits = await plugin.gestures();
    expect(types(edits)).toMatch(/^begin(,value)+,end$/);
    expect(lastValue(edits)).toBeCloseTo(-18, 3);
  });

  test("shows the host's value from the first frame, whenever it was set", async () => {
    const { host, probes } = await studio.startHost({ pages: recordingPage });
    const plugin = await host.load(studio.probe[format]);
    const set = async (value: number) => {
      await plugin.automate("gain", value);
      await expect.poll(() => plugin.value("gain")).toBeCloseTo(value, 6);
    };
    await set(-24);
    await plugin.open();
    const page = await probes.next();
    const frames = async () => {
      await page.frames(3);
      return (await page.run<number[]>("[...new Set(frameValues)]")).map(Math.round);
    };
    expect(await frames()).toEqual([-24]);
    expect(await page.run("early")).toBe("sent before the page");

    // A frozen browser stands for one that is slow to reload.
    const helper = await host.helper("trimpot-webview");
    process.kill(helper, "SIGSTOP");
    await page.navigate("/index.html");
    await set(-12);
    process.kill(helper, "SIGCONT");
    await page.ready(2);
    expect(await frames()).toEqual([-12]);

    await plugin.close();
    await plugin.open();
    const loading = await probes.next();
    await set(-6);
    await expect.poll(() => loading.run("frameValues.at(-1)")).toBeCloseTo(-6, 6);
    expect(await loading.run("frameValues")).not.toContain("none");
  });

  test("rejects a bad edit with its cause, and changes nothing", async () => {
    const { page, plugin } = await studio.openProbe(format, { pages: recordingPage });
    const outcome = (call: string) => page.run(`${call}.then(() => "accepted", (error) => error.message)`);
    const causes = {
      "setParamValue({ paramId: 7, value: 0 })": /unknown parameter 7/,
      "beginParamGesture({ paramId: 'gian' })": /unknown parameter "gian"/,
      "setParamValue({ paramId: 'gain', value: NaN })": /finite number, not NaN/,
      "setParamValue({ paramId: 'gain', value: '-6' })": /finite number, not "-6"/,
      "setParamValue({ paramId: 'gain' })": /finite number, not undefined/,
      "setParamValue()": /unknown parameter undefined/,
      "endParamGesture({ paramId: 'gain' })": /no gesture to end/,
      "setParamValue({ paramId: 'reading', value: 1 })": /read-only/,
      "trimpot.invoke('refuse')": /^refused$/,
      "trimpot.invoke('missing')": /nothing is bound to "missing"/,
      "trimpot.setUiState('x'.repeat(17 << 20))": /16 MiB/,
      "trimpot.invoke('echo', 'x'.repeat(33 << 20))": /32 MiB/,
    };
    const before = await page.run("[[...trimpot.values], trimpot.uiState]");
    for (const [call, cause] of Object.entries(causes)) expect(await outcome(call), call).toMatch(cause);
    expect(await page.run("[[...trimpot.values], trimpot.uiState]")).toEqual(before);

    // Anything that the bad ones had sent would come first.
    expect(await outcome(`setParamValue({ paramId: ${paramId("mix")}, value: 0.25 })`)).toBe("accepted");
    expect(await plugin.gestures()).toMatchObject(
      ["begin", "value", "end"].map((type) => ({ type, id: paramId("mix") })),
    );
  });

  test("never moves a control back, nor sends again, when the host echoes edits late", async () => {
    const { page, plugin } = await studio.openProbe(format);
    await plugin.ask("echo", { ms: 50 });
    const middle = await page.middleOf("trimpot-knob >> [role=slider]");
    await page.run("void (globalThis.seen = [], plugin.params.gain.subscribe((value) => seen.push(value)))");
    // At a hand's pace, so that the echo of one value comes after a later value.
    await studio.display.drag(middle, 0, 100, { seconds: 0.2 });
    await studio.display.input("mouseup 1");
    const edits = await plugin.gestures();
    // This change takes the echoes' way, after the last of them.
    await expect.poll(() => plugin.ask("echoesLeft", { id: gainId })).toBe(0);
    await plugin.automate("voices", 3);
    await page.waitFor((id) => trimpot.values.get(id) === 3, paramId("voices"));
    await plugin.play(2);
    const shown = await page.run<number[]>("seen");
    expect(shown.length).toBeGreaterThan(1);
    expect(shown).toEqual(shown.toSorted((a, b) => b - a));
    expect(shown.at(-1)).toBeCloseTo(-36, 3);
    expect(lastValue(edits)).toBeCloseTo(-36, 3);
    expect(await plugin.edits()).toEqual([]);
  });

  test("serves a subclass: options, bindings, events, scripts, overrides and destruction from a callback", async () => {
    const { page, plugin, host } = await studio.openProbe(format, {
      pages: { ...recordingPage, "two.html": "<title>two</title>" },
    });
    expect(await page.run("[navigator.userAgent, bridgeAtInit, isSecureContext]")).toEqual([
      "Probe/1",
      "function",
      true,
    ]);
    await expect(page.run("missing()")).rejects.toThrow(/ReferenceError/);
    const announced = await page.evaluate(
      () =>
        new Promise((resolve) => {
          addEventListener("announced", (event) => resolve((event as CustomEvent).detail));
          trimpot.invoke("announce", { a: [1, null] }, 2);
        }),
    );
    expect(announced).toEqual([{ a: [1, null] }, 2]);

    const taken = (key: string, value: number) =>
      page.evaluate(
        (paramId, value) => setParamValue({ paramId, value }).then(() => trimpot.values.get(paramId)),
        paramId(key),
        value,
      );
    expect(await taken("even", 7)).toBe(6);
    expect(await taken("gain", 100)).toBe(12);
    await expect.poll(() => plugin.value("even")).toBe(6);

    expect(await page.navigate("https://example.invalid/")).toBe(false);
    expect(await page.navigate("/two.html")).toBe(true);
    await page.ready(2);
    expect(await page.evaluate(() => document.title)).toBe("two");

    await page.run("void setTimeout(() => trimpot.invoke('destroy'))");
    await expect.poll(() => host.helpers()).toEqual([]);
    await plugin.close();
  });

  test("saves and loads a user's preset, and hears an edit that the engine makes on a timer", async () => {
    const { page, plugin } = await studio.openProbe(format);
    await page.waitFor(() => "plugin" in globalThis);
    await page.run(`trimpot.savePreset("Mine")`);
    await page.run("plugin.calls.setLater({ gain: -20 })");
    expect(lastValue(await plugin.gestures())).toBeCloseTo(-20, 6);
    await expect.poll(() => pageGain(page)).toBeCloseTo(-20, 6);
    await page.run(`trimpot.loadPreset("Mine").then(() => trimpot.deletePreset("Mine"))`);
    expect(await plugin.value("gain")).toBeCloseTo(0, 6);
  });

  test("keeps the UI state with the plugin's, and loads presets", async () => {
    const { page, plugin, openPage } = await studio.openProbe(format, { pages: recordingPage });
    await page.evaluate(() => trimpot.setUiState("first"));
    const state = await plugin.ask<number[]>("save");
    await page.evaluate(() => trimpot.setUiState("second"));
    await plugin.ask("restore", { state });
    await page.waitFor(() => trimpot.uiState === "first");

    const list = await page.evaluate(() => trimpot.loadPreset("Quiet").then(trimpot.listPresets));
    expect(list).toEqual({ current: "Quiet", presets: [{ name: "Quiet", factory: true }] });
    expect(await pageGain(page)).toBe(-30);
    await plugin.close();
    expect(await (await openPage(plugin)).evaluate(() => trimpot.uiState)).toBe("first");
  });
});

// VST3 has no call to hide an editor.
test("hiding ends an open gesture, and the page's late end is no error", async () => {
  const { page, plugin } = await studio.openProbe("clap");
  await page.run(
    "beginParamGesture({ paramId: 'gain' }).then(() => setParamValue({ paramId: 'gain', value: -3 }))",
  );
  await plugin.ask("setVisible", { visible: false });
  expect(types(await plugin.gestures())).toBe("begin,value,end");
  await plugin.ask("setVisible", { visible: true });
  expect(await page.run("endParamGesture({ paramId: 'gain' }).then(() => 'taken')")).toBe("taken");
});

test("a page that reloads while streams flow leaves the bridge to the next", async () => {
  const { page } = await studio.openProbe("clap");
  // It takes a packet that is on its way to the old page just as the new one starts.
  for (let life = 2; life <= 20; life++) {
    await page.middleOf("trimpot-knob");
    await page.run("void setTimeout(() => { globalThis.isOld = true; location.reload() })");
    await page.ready(life);
    expect(await page.run("typeof isOld")).toBe("undefined");
  }
});
