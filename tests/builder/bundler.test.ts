import { chmodSync, mkdirSync, readFileSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { call, event, type PluginConfig, param, paramId, stream } from "trimpot";
import { describe, expect, test } from "vitest";
import { loadProject } from "../../builder/config/load.js";
import { buildPage, type PageOptions } from "../../builder/ui.js";
import { packagePath } from "../../common/package.js";
import { contractHash } from "../../config/contract.js";
import { witnessName } from "../../config/witness.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";
import { bundleByHand, bundlerFiles } from "./bundler.js";
import { configSource, makeProject } from "./project.js";

const rate = param.float({ name: "Rate", min: 1, max: 20, default: 2 });
const wave = param.choice({ name: "Wave", choices: ["Saw", "Sine"], default: "Saw" });
const editor = { dist: "ui/dist", width: 300, height: 200 };
const base = {
  params: { rate, wave },
  streams: { scope: stream.float32(64) },
  calls: { load: call({ args: { path: "string", loop: "boolean" } }) },
  events: { done: event({ frames: "number" }) },
  editor,
};
const configWith = (change: Partial<PluginConfig> = {}) => ({
  "plugin.config.ts": configSource({ ...base, ...change }),
});
const withRate = (change: object) => ({ params: { rate: { ...rate, ...change }, wave } });
const rated = configWith(withRate({ max: 40 }));

const pageOf = async (dir: string, options: Partial<PageOptions> = {}) =>
  buildPage(await loadProject(dir), { debug: false, ...options });
const warningsOf = async (dir: string, options?: Partial<PageOptions>) =>
  (await pageOf(dir, options))?.warnings;
const newProject = (files = {}) => makeProject({ ...bundlerFiles, ...configWith(), ...files });

describe("a page that was bundled before the config changed", () => {
  const dir = bundleByHand(newProject());

  test.each<[string, Partial<PluginConfig>]>([
    ["params.speed is new, params.rate is gone", { params: { speed: rate, wave } }],
    ["params.rate has changed", withRate({ max: 40 })],
    ["params.rate has changed", withRate({ type: "int" })],
    ["params.wave has changed", { params: { rate, wave: { ...wave, choices: ["Saw", "Square"] } } }],
    ["params.bypass is gone", { bypass: false }],
    ["streams.scope has changed", { streams: { scope: stream.float32(32) } }],
    ["calls.load has changed", { calls: { load: call({ args: { loop: "boolean", path: "string" } }) } }],
    ["events.done is gone", { events: {} }],
  ])("stops the build: %s", async (cause, change) => {
    await expect(pageOf(writeFiles(dir, configWith(change)))).rejects.toThrow(
      `The page in ui/dist was built against another plugin.config.ts: ${cause}.\nRun your bundler`,
    );
  });

  test("still fits after a change to the version, the description or the order", async () => {
    writeFiles(dir, configWith({ version: "2.0.0", description: "New", params: { wave, rate } }));
    expect(await warningsOf(dir, { shipping: true })).toBe("");
  });

  test("gets a warning for an old label, and does not ship", async () => {
    writeFiles(dir, configWith(withRate({ name: "Speed" })));
    expect(await warningsOf(dir)).toContain("params.rate has changed");
    await expect(pageOf(dir, { shipping: true })).rejects.toThrow("params.rate has changed");
  });

  test("only warns a debug build that shows a dev server's page", async () => {
    writeFiles(dir, configWith({ events: {}, editor: { ...editor, devUrl: "http://localhost:5173" } }));
    expect(await warningsOf(dir, { debug: true })).toContain("events.done is gone");
  });
});

describe("a page's config is found", () => {
  const main = (dir: string): string => readFileSync(join(dir, "ui/dist/main.js"), "utf8");
  const chunked = (code: string) => () =>
    bundleByHand(newProject({ "ui/main.ts": code }), { splitting: true });

  test.each([
    ["in a classic script", () => bundleByHand(newProject(), { format: "iife" })],
    [
      "inside index.html",
      () => {
        const dir = bundleByHand(newProject());
        writeFiles(dir, { "ui/dist/index.html": `<script type="module">${main(dir)}</script>` });
        rmSync(join(dir, "ui/dist/main.js"));
        return dir;
      },
    ],
    ["in a chunk that a click loads", chunked('document.onclick = () => import("../plugin.config.js");')],
    [
      "in a chunk, in a page that exports",
      chunked('export const { default: c } = await import("../plugin.config.js");'),
    ],
    [
      "behind React, and code that uses the browser",
      () =>
        bundleByHand(
          newProject({
            "ui/main.ts": `import "react-dom/client"; import "./early.js"; ${bundlerFiles["ui/main.ts"]}`,
            "ui/early.js": `new AudioContext().createGain().gain.value = window.devicePixelRatio;
              for (const node of document.querySelectorAll("p")) node.remove();
              fetch(new URL("a.json", import.meta.url)); Promise.reject(new Error("Nobody minds"));`,
          }),
          { nodePaths: [packagePath("node_modules")] },
        ),
    ],
  ])("%s", async (_, make) => {
    const dir = make();
    expect(await warningsOf(dir, { shipping: true })).toBe("");
    await expect(pageOf(writeFiles(dir, rated))).rejects.toThrow("params.rate has changed");
  });

  test("when it computes its parameters", async () => {
    const bands = (count: number) => ({
      "plugin.config.ts": configSource({ editor }).replace(
        '{"id"',
        `{ params: Object.fromEntries(Array.from({ length: ${count} }, (_, i) => ["band" + i, ${JSON.stringify(rate)}])), "id"`,
      ),
    });
    const dir = bundleByHand(newProject(bands(3)));
    await expect(pageOf(writeFiles(dir, bands(4)))).rejects.toThrow("params.band3 is new.");
  });

  test("or else the page does not ship if it is older than the config", async () => {
    const dir = newProject({ "ui/main.ts": 'import "./early.js"; import "../plugin.config.js";' });
    bundleByHand(writeFiles(dir, { "ui/early.js": 'throw new Error("This needs a real browser");' }));
    utimesSync(join(dir, "plugin.config.ts"), 1, 1);
    expect(await warningsOf(dir, { shipping: true })).toBe("");
    utimesSync(join(dir, "plugin.config.ts"), 2 ** 32, 2 ** 32);
    await expect(pageOf(dir, { shipping: true })).rejects.toThrow("is older than plugin.config.ts");
  });

  test("but a page from an older Trimpot gets a warning, and one with no config nothing", async () => {
    const dir = bundleByHand(newProject());
    writeFiles(dir, { ...rated, "ui/dist/main.js": main(dir).replaceAll(witnessName, "nothing") });
    expect(await warningsOf(dir, { shipping: true })).toContain("was built with an older Trimpot");
    expect(await warningsOf(writeFiles(dir, { "ui/dist/main.js": "trimpot.ready" }))).toBe("");
  });
});

test("a config's contract is the same in every release, and in every JavaScript engine", () => {
  const config = { id: "a.b", name: "A", vendor: "B", version: "1", bypass: false, ...base };
  const spelt = [
    'calls.load,[{"path":"string","loop":"boolean"},{}]',
    'events.done,{"frames":"number"}',
    'params.rate,["float",1,20,2,1,false,[]]',
    'params.wave,["choice",0,1,0,1,false,["Saw","Sine"]]',
    "streams.scope,64",
  ];
  expect(contractHash(config)).toBe(`${paramId(spelt.join())}`);
  expect(contractHash({ ...config, ...withRate({ max: 20 + 1e-14 }) })).toBe(contractHash(config));
});

describe("editor.buildCommand", () => {
  const commanding = (buildCommand: string, change = {}) =>
    configWith({ ...change, editor: { ...editor, buildCommand } });

  test("runs with the project's tools on PATH, and again whenever anything that it may read has changed", async () => {
    const repository = writeFiles(temporaryFolder(), { ".git/HEAD": "", "shared/dial.ts": "" });
    const linked = writeFiles(temporaryFolder(), { "package.json": "{}" });
    const dir = writeFiles(join(repository, "plugin"), {
      ...bundlerFiles,
      ...commanding("bundle && echo done"),
      "node_modules/.bin/bundle": "#!/bin/sh\nexec node bundle.cjs",
    });
    chmodSync(join(dir, "node_modules/.bin/bundle"), 0o755);
    mkdirSync(join(dir, "node_modules/@acme"));
    symlinkSync(linked, join(dir, "node_modules/@acme/dial"));
    const runsAfter = async (_change: unknown, options?: Partial<PageOptions>) => {
      writeFiles(dir, { "runs.log": "" });
      await pageOf(dir, options);
      return readFileSync(join(dir, "runs.log"), "utf8");
    };
    const once = "unset\n";

    expect(await runsAfter("a checkout")).toBe(once);
    expect(await runsAfter(writeFiles(dir, { "dist/A.clap": "", "plugin.lock.json": "" }))).toBe("");
    expect(await runsAfter("nothing", { shipping: true })).toBe(once);
    expect(await runsAfter(writeFiles(dir, commanding("bundle", withRate({ max: 40 }))))).toBe(once);
    expect(await runsAfter(writeFiles(dir, { ".env": "A=1" }))).toBe(once);
    expect(await runsAfter(writeFiles(repository, { "shared/dial.ts": "1" }))).toBe(once);
    expect(await runsAfter(writeFiles(linked, { "index.js": "1" }))).toBe(once);
    expect(await runsAfter(rmSync(join(dir, "ui/dist/main.js")))).toBe(once);
    expect(await runsAfter("nothing")).toBe("");
  });

  test.each([
    ["echo No such import >&2; exit 3", /editor\.buildCommand, `echo.*`, ended with code 3:\nNo such import/],
    [
      "echo Written elsewhere",
      /params\.rate has changed\.\nMake editor\.buildCommand, .* write the page there/,
    ],
    [`node "${packagePath("bin/trimpot.js")}" build`, /runs trimpot again\. Name the bundler itself/],
  ])("leaves no old page in use after `%s`", async (command, message) => {
    const dir = writeFiles(bundleByHand(newProject()), commanding(command, withRate({ max: 40 })));
    await expect(pageOf(dir)).rejects.toThrow(message);
  });
});
