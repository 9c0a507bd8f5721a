import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { fileNameOf } from "../../builder/bundles.js";
import { vst3ClassId } from "../../builder/codegen/identity.js";
import type { BuildResult } from "../../builder/index.js";
import { packagePath } from "../../common/package.js";
import {
  formats,
  loadPlugin,
  noise,
  type Parameter,
  type Plugin,
  peak,
  type RenderOptions,
  sine,
  sweep,
} from "../../testing/index.js";
import { decodeWav } from "../../testing/matchers/wav.js";
import { outputOf, trimpot } from "../support/command.js";
import { temporaryFolder } from "../support/folders.js";
import { buildExample } from "../support/plugins.js";
import { Host } from "./host.js";
import { loadUnderWine } from "./plugin.js";
import { Wine } from "./wine.js";

const examples = ["gain", "delay", "synth"] as const;
const builds = {} as Record<(typeof examples)[number], Record<"linux" | "windows", BuildResult>>;
beforeAll(async () => {
  for (const name of examples) {
    builds[name] = {
      linux: await buildExample(name),
      windows: await buildExample(name, { target: "windows" }),
    };
  }
});
const wine = new Wine();

type Render = RenderOptions & { precision?: 32 };

/** Each example's goldens, with the render that its `plugin.test.ts` makes them from. */
const goldens: Record<(typeof examples)[number], Record<string, Render>> = {
  gain: {
    "sweep at -6 dB": { input: sweep({ seconds: 0.25 }), params: { gain: -6 } },
    "step to -24 dB": {
      input: sine({ frequency: 220, seconds: 0.1, channels: 1 }),
      automation: [{ param: "gain", frame: 1000, value: -24 }],
    },
  },
  delay: {
    glide: {
      input: sweep({ seconds: 0.05, channels: 1 }),
      seconds: 0.4,
      params: { time: 60, feedback: 0.7, tone: 2000 },
      automation: [{ param: "time", frame: 6000, value: 35 }],
    },
  },
  synth: {
    chord: {
      seconds: 0.25,
      params: { release: 60 },
      notes: [48, 55, 64].map((key, i) => ({ key, frame: 701 * i, frames: 6000, velocity: 0.75 })),
      automation: [{ param: "cutoff", frame: 3000, value: 600 }],
    },
  },
};

/** What the goldens leave out. */
const extras: Record<(typeof examples)[number], Render> = {
  gain: {
    input: noise({ seconds: 0.2 }),
    params: { gain: -9 },
    automation: [{ param: "bypass", frame: 999, value: true }],
  },
  delay: {
    input: noise({ seconds: 0.2 }),
    sidechain: sine({ seconds: 0.2 }),
    params: { sync: true, division: "1/16", duck: 0.5 },
    transport: { tempo: 200 },
  },
  synth: { seconds: 0.2, notes: [{ key: 60 }], events: [{ type: "midi", frame: 999, bytes: [0xe0, 0, 0] }] },
};

const settable = (plugin: Plugin): Parameter[] =>
  plugin.params.filter(({ readOnly, hidden }) => !readOnly && !hidden);

describe.each(examples)("the %s", (name) => {
  describe.each(formats)("as %s", (format) => {
    async function loadBoth() {
      const { linux, windows } = builds[name];
      return {
        linux: await loadPlugin(linux[format], { config: linux.config }),
        windows: loadUnderWine(new Host(wine), windows[format], windows.config).plugin,
      };
    }

    test.each(Object.entries(goldens[name]))("matches the Linux golden: %s", async (golden, render) => {
      const { windows } = await loadBoth();
      const file = readFileSync(packagePath(`examples/${name}-plugin/__goldens__/${golden}.wav`));
      expect(windows.render(render)).toNullAgainst(decodeWav(file));
    });

    test("nulls against the Linux binary in uneven blocks", async () => {
      const { linux, windows } = await loadBoth();
      const render = { ...extras[name], blockSize: { seed: 3 } };
      const expected = linux.render(render);
      expect(peak(expected)).toBeGreaterThan(0.01);
      expect(windows.render(render)).toNullAgainst(expected, { toleranceDb: -120 });
    });

    test("has the ids, names and buses that it has on Linux", async () => {
      const { linux, windows } = await loadBoth();
      const { config } = builds[name].linux;
      expect(windows.identity).toEqual(linux.identity);
      expect(windows.identity.id).toBe(format === "vst3" ? vst3ClassId(config) : config.id);
      expect(linux.params).toMatchObject(windows.params);
      expect(linux.buses).toMatchObject(windows.buses);
      const texts = (plugin: Plugin): unknown[] => settable(linux).map(({ id }) => plugin.paramToText(id));
      expect(texts(windows)).toEqual(texts(linux));
    });

    test("loads the state of the other system, both ways", async () => {
      const { linux, windows } = await loadBoth();
      const params = settable(linux);
      const values = (plugin: Plugin): unknown[] => params.map(({ id }) => plugin.paramToText(id));
      for (const [from, to, part] of [
        [linux, windows, 0.83],
        [windows, linux, 0.17],
      ] as const) {
        for (const { id, min, max } of params) from.setParam(id, min + part * (max - min));
        expect(values(to)).not.toEqual(values(from));
        to.loadState(from.saveState());
        expect(values(to)).toEqual(values(from));
        expect(to.saveState()).toEqual(from.saveState());
      }
    });

    test("exports only its entry points, and needs only the system's DLLs", async () => {
      const { config, clap, vst3 } = builds[name].windows;
      const file = format === "clap" ? clap : join(vst3, "Contents/x86_64-win", `${config.name}.vst3`);
      const headers = await outputOf("x86_64-w64-mingw32-objdump", ["-p", file]);
      const exported = /Name Pointer\] Table\n(.*?)\n\n/s.exec(headers)?.[1]?.match(/\w+$/gm);
      expect(exported).toEqual(
        format === "clap" ? ["clap_entry"] : ["ExitDll", "GetPluginFactory", "InitDll"],
      );
      const needed = [...headers.matchAll(/DLL Name: (\S+)/g)]
        .map(([, dll = ""]) => dll.toLowerCase())
        .sort();
      const system = [
        "advapi32",
        "crypt32",
        "gdi32",
        "kernel32",
        "msvcrt",
        "ole32",
        "shell32",
        "shlwapi",
        "user32",
      ];
      expect(needed).toEqual(system.map((dll) => `${dll}.dll`));
    });
  });

  test("describes its class as it does on Linux", () => {
    const { linux, windows } = builds[name];
    const [a, b] = [linux, windows].map(({ vst3 }) =>
      readFileSync(join(vst3, "Contents/Resources/moduleinfo.json"), "utf8"),
    );
    expect(b).toBe(a);
  });
});

test("the class id lies in memory as the GUID that its text spells", () => {
  const host = new Host(wine);
  const { config, vst3 } = builds.gain.windows;
  loadUnderWine(host, vst3, config);
  const factory = host.call(`${config.name}.vst3.GetPluginFactory`);
  const info = host.request("allocate", 256);
  const getClassInfo = 5;
  expect(host.invoke(factory, getClassInfo, 0, info)).toBe(0);
  const text = host
    .withMemory(78, (out) => host.call("ole32.StringFromGUID2", info, out, 39))
    .toString("utf16le");
  expect(text.replace(/\W/g, "")).toBe(vst3ClassId(config));
});

describe("trimpot build --target windows", () => {
  const gain = packagePath("examples/gain-plugin");

  test("writes to dist/windows", () => {
    expect(builds.gain.windows.clap).toBe(join(gain, "dist/windows/Trimpot Gain.clap"));
  });

  test("archives both formats with MinGW's notices", async () => {
    const out = temporaryFolder();
    expect((await trimpot(["build", gain, "--target", "windows", "--archive", "--out", out])).code).toBe(0);
    const zip = join(out, "Trimpot Gain-1.0.0-windows-x86_64.zip");
    expect(await outputOf("unzip", ["-Z1", zip])).toMatch(
      /Gain\.vst3\/Contents\/x86_64-win\/Trimpot Gain\.vst3$/m,
    );
    expect(await outputOf("unzip", ["-p", zip, "*/INSTALL.txt"])).toContain("WebView2");
    expect(await outputOf("unzip", ["-p", zip, "*/THIRD-PARTY-NOTICES.txt"])).toContain("MinGW-w64");
  });

  test("refuses a sanitizer", async () => {
    const { code, stderr } = await trimpot(["build", gain, "--target", "windows", "--sanitize", "address"]);
    expect([code, stderr]).toEqual([1, expect.stringContaining("MinGW has no sanitizers")]);
  });

  test.each([
    ['A/B\\C: "D"?', "A_B_C_ _D__"],
    ["Aux", "Aux_"],
    ["com1.2", "com1_.2"],
    ["Auxiliary", "Auxiliary"],
  ])("names the file of %s as Windows allows", (name, file) => {
    expect(fileNameOf({ ...builds.gain.windows.config, name }, "windows")).toBe(file);
  });
});
