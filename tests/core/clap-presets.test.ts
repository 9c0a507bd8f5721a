import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { buildTool } from "../../builder/tools.js";
import { paramId } from "../../config/param-info.js";
import { createBridge } from "../../web-ui/bridge/session.js";
import { awkwardName, temporaryFolder, writeFiles } from "../support/folders.js";
import { buildFixture } from "../support/plugins.js";
import { probeConfig } from "./support.js";

// From clap/factory/preset-discovery.h.
const [inFile, inPlugin] = [0, 1];
const [factoryContent, userContent] = [1, 2];

const [factoryName] = Object.keys(probeConfig.presets);
const ours = ["plugin", "clap", probeConfig.id];
const preset = (params: object, plugin: string = probeConfig.id) =>
  JSON.stringify({ format: 1, plugin, version: 2, params });

let program = "";
let binary = "";
beforeAll(async () => {
  binary = (await buildFixture("tests/core/plugins/probe")).clap;
  program = await buildTool("trimpot_preset_host");
});

/** Starts preset_host.cpp with the probe's editor open. `ask` gives the calls that the plugin made in answer. */
async function start({ compat = false, home = temporaryFolder(awkwardName) as string | null } = {}) {
  const env = { ...process.env, HOME: home ?? undefined, XDG_DATA_HOME: undefined };
  const child = spawn(program, [binary, ...(compat ? ["compat"] : [])], {
    env,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const closed = once(child, "close");
  onTestFinished(async () => {
    child.stdin.end();
    expect(await closed).toEqual([0, null]);
  });
  const send = (...command: unknown[]) => void child.stdin.write(`${JSON.stringify(command)}\n`);
  const calls: unknown[][] = [];
  const pageEvents: string[] = [];
  let toPage = (_: Uint8Array) => {};
  createInterface(child.stdout).on("line", (line) => {
    const call = JSON.parse(line);
    if (call[0] === "page") toPage(Uint8Array.from(call[1]));
    else calls.push(call);
  });
  const bridge = createBridge(
    {
      send: (packet) => send("page", [...packet]),
      onMessage(listener) {
        toPage = listener;
      },
    },
    { onEvent: (name) => pageEvents.push(name) },
  );
  await bridge.ready;
  const ask = async (command: "discover" | "load", args: unknown[] | null = null) => {
    send(command, args);
    await vi.waitUntil(() => calls.at(-1)?.[0] === "done", { timeout: 60_000, interval: 5 });
    return calls.splice(0);
  };
  const folder = join(home ?? "", ".local/share/trimpot/presets", probeConfig.id);
  return { ask, calls, bridge, pageEvents, folder };
}

test.each([
  { ids: "final", compat: false },
  { ids: "draft", compat: true },
])(
  "a host with the $ids ids lists and loads a factory preset, and the editor follows",
  async ({ compat }) => {
    const { ask, bridge, pageEvents, folder } = await start({ compat });
    expect(await ask("discover")).toEqual([
      ["location", inPlugin, null, factoryContent],
      ["filetype", "json"],
      ["location", inFile, folder, userContent],
      ["done", true],
    ]);
    expect(await ask("discover", [inPlugin, null])).toEqual([
      ["preset", factoryName, factoryName],
      ours,
      ["done", true],
    ]);
    expect(await ask("load", [inPlugin, null, factoryName])).toEqual([
      ["rescan"],
      ["loaded", inPlugin, null, factoryName],
      ["done", true],
    ]);
    await vi.waitUntil(() => pageEvents.includes("trimpot:presets"), { timeout: 60_000 });
    expect(bridge.values.get(paramId("level"))).toBe(2);
    expect((await bridge.listPresets()).current).toBe(factoryName);
  },
);

test("the host lists and loads what the page saved, by the page's name for it", async () => {
  const { ask, bridge, folder } = await start();
  await bridge.savePreset("A/B 音");
  await bridge.savePreset("Other");
  const file = join(folder, "A%2FB 音.json");
  expect(await ask("discover", [inFile, file])).toEqual([["preset", "A/B 音", null], ours, ["done", true]]);
  expect(await ask("load", [inFile, file, ""])).toContainEqual(["loaded", inFile, file, null]);
  expect((await bridge.listPresets()).current).toBe("A/B 音");
});

test("the host loads a preset from any folder", async () => {
  const { ask, bridge } = await start();
  const folder = writeFiles(temporaryFolder(), { "Gift.json": preset({ level: 3 }) });
  await ask("load", [inFile, join(folder, "Gift.json"), null]);
  await expect.poll(() => bridge.values.get(paramId("level")), { timeout: 60_000 }).toBe(3);
  expect((await bridge.listPresets()).current).toBe("Gift");
});

test("the host hears which preset the page has loaded", async () => {
  const { calls, bridge, folder } = await start();
  await bridge.savePreset("Mine");
  await bridge.loadPreset(factoryName);
  await bridge.loadPreset("Mine");
  await expect(bridge.loadPreset("None")).rejects.toThrow(/no such preset/);
  expect(calls.filter(([name]) => name === "loaded")).toEqual([
    ["loaded", inPlugin, null, factoryName],
    ["loaded", inFile, join(folder, "Mine.json"), null],
  ]);
});

test("a load that fails tells the host why, and changes nothing", async () => {
  const { ask, bridge, folder } = await start();
  writeFiles(folder, { "Mine.json": preset({}), "Typo.json": preset({ level: 3, levl: 1 }) });
  for (const [place, code, cause] of [
    [[inFile, join(folder, "Typo.json"), null], 0, /no parameter "levl"/],
    [[inFile, join(folder, "Gone.json"), null], constants.errno.ENOENT, /Gone.json: No such file/],
    [[inFile, folder, null], constants.errno.EISDIR, /directory/],
    [[inFile, null, null], 0, /not a file/],
    [[7, folder, null], 0, /not a file/],
    [[inPlugin, null, "Mine"], 0, /no factory preset "Mine"/],
    [[inPlugin, null, null], 0, /no factory preset/],
  ] as const) {
    expect(await ask("load", [...place])).toEqual([
      ["error", ...place, code, expect.stringMatching(cause)],
      ["done", false],
    ]);
  }
  expect([(await bridge.listPresets()).current, bridge.values.get(paramId("level"))]).toEqual(["", 1]);
});

test("files that are not this plugin's presets are not listed", async () => {
  const { ask, folder } = await start();
  writeFiles(folder, { "Foreign.json": preset({}, "other"), "._Mine.json": "\0\x05\x16\x07" });
  expect(await ask("discover", [inFile, join(folder, "Foreign.json")])).toEqual([
    ["error", 0, expect.stringMatching(/"plugin" is "other"/)],
    ["done", false],
  ]);
  expect(await ask("discover", [inFile, join(folder, "._Mine.json")])).toEqual([["done", true]]);
});

test.each([
  ["no home", () => null],
  ["a file for a home", () => join(writeFiles(temporaryFolder(), { file: "" }), "file")],
])("a user with %s still gets the factory presets", async (_, home) => {
  const { ask } = await start({ home: home() });
  expect(await ask("discover")).toEqual([
    ["location", inPlugin, null, factoryContent],
    ["done", true],
  ]);
  expect(await ask("load", [inPlugin, null, factoryName])).toContainEqual(["done", true]);
});
