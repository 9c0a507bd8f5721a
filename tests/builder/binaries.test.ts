import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import type { BuildResult } from "../../builder/index.js";
import { packagePath } from "../../common/package.js";
import { outputOf } from "../support/command.js";
import { buildExample } from "../support/plugins.js";
import { elfFilesIn, glibcImports } from "./elf.js";
import { probeModule, vst3Binary } from "./project.js";

let built: BuildResult;
beforeAll(async () => {
  built = await buildExample("gain");
});

test("the files are where the contract puts them", async () => {
  const dist = packagePath("examples", "gain-plugin", "dist");
  const machine = (await outputOf("uname", ["-m"])).trim();
  expect(built.clap).toBe(`${dist}/Trimpot Gain.clap`);
  expect(vst3Binary(built.vst3)).toBe(`${dist}/Trimpot Gain.vst3/Contents/${machine}-linux/Trimpot Gain.so`);
});

describe.each([
  { format: "CLAP", binary: () => built.clap, entryPoints: ["clap_entry"] },
  {
    format: "VST3",
    binary: () => vst3Binary(built.vst3),
    entryPoints: ["GetPluginFactory", "ModuleEntry", "ModuleExit"],
  },
])("the $format binary", ({ binary, entryPoints }) => {
  test("exports its entry points and nothing else", async () => {
    const symbols = await outputOf("nm", ["-D", "--defined-only", "--format=just-symbols", binary()]);
    expect(symbols.trim().split("\n").sort()).toEqual(entryPoints);
  });

  test("needs only the C library to load", async () => {
    const dynamic = await outputOf("readelf", ["-d", binary()]);
    const needed = [...dynamic.matchAll(/\(NEEDED\).*\[(.*)\]/g)].map((match) => match[1] ?? "");
    expect(needed).toContain("libc.so.6");
    expect(needed.filter((name) => !/^(lib[cm]\.so|ld-linux)/.test(name))).toEqual([]);
    expect(dynamic).not.toMatch(/RUNPATH|RPATH|TEXTREL|NODELETE/);
  });

  test("and the programs inside it use nothing that came after the manual's glibc baseline", async () => {
    const manual = readFileSync(packagePath("docs", "shipping.md"), "utf8");
    const baseline = Number(/needs glibc 2\.(\d+) or later/.exec(manual)?.[1]);
    const files = elfFilesIn(binary());
    expect(files, "the plugin, the launcher and the helper").toHaveLength(3);
    for (const file of files) {
      const imports = await glibcImports(file);
      const tooNew = imports.filter(({ since }) => !(since <= baseline));
      expect(imports).not.toEqual([]);
      expect(tooNew, file).toEqual([]);
    }
  });

  test("is unloaded by dlclose", async () => {
    expect((await probeModule(binary())).unloaded).toBe(true);
  });
});

test("moduleinfo.json says what the factory says", async () => {
  const info = JSON.parse(readFileSync(join(built.vst3, "Contents", "Resources", "moduleinfo.json"), "utf8"));
  const { factory } = await probeModule(vst3Binary(built.vst3));
  const unicodeFlag = 1 << 4;
  expect(info["Factory Info"]).toEqual({
    Vendor: factory.vendor,
    URL: factory.url,
    "E-Mail": factory.email,
    Flags: { Unicode: true, "Classes Discardable": false, "Component Non Discardable": false },
  });
  expect(factory.flags).toBe(unicodeFlag);
  expect(info.Classes).toEqual(
    factory.classes.map((entry: Record<string, string>) => ({
      ...entry,
      "Sub Categories": entry["Sub Categories"]?.split("|"),
      Snapshots: [],
    })),
  );
});
