import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { loadProject } from "../../builder/config/load.js";
import { assetExtensions } from "../../builder/ui.js";
import { packagePath, packageRoot } from "../../common/package.js";
import { outputOf, trimpot } from "../support/command.js";
import { temporaryFolder, writeFiles } from "../support/folders.js";

async function create(...args: string[]) {
  const dir = join(temporaryFolder(), "warm-gain");
  const result = await trimpot(["create", dir, ...args]);
  return { dir, ...result };
}

test("with no terminal it asks nothing, and makes an effect named after its folder", async () => {
  const { dir, code } = await create();
  expect(code).toBe(0);
  expect((await loadProject(dir)).config).toMatchObject({
    name: "Warm Gain",
    params: { gain: { unit: "dB" } },
  });
  const manifest = JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));
  expect(Object.keys(manifest.scripts)).toEqual(expect.arrayContaining(["build", "dev", "test"]));
  expect(resolve(dir, manifest.devDependencies.trimpot.replace(/^file:/, ""))).toBe(packageRoot);
  expect(readFileSync(join(dir, ".gitignore"), "utf8")).toContain(".trimpot/");
});

test("its editor has a type for each kind of file that the build embeds", async () => {
  const { dir } = await create();
  const imports = assetExtensions.map(
    (kind) => `import ${kind} from "./a.${kind}"; ${kind} satisfies string;`,
  );
  writeFiles(dir, { "ui/main.ts": `import "./a.css";\n${imports.join("\n")}` });
  const tsc = packagePath("node_modules", ".bin", "tsc");
  expect(await outputOf(tsc, ["-p", "ui", "--noUncheckedSideEffectImports"], { cwd: dir })).toBe("");
});

test("on a terminal it asks", async () => {
  const dir = join(temporaryFolder(), "asked");
  const env = { NODE: process.execPath, BIN: packagePath("bin", "trimpot.js"), DIR: dir, OUT: `${dir}.log` };
  const answer = (prompt: string, text: string) =>
    `until grep -qs "${prompt}" "$OUT"; do sleep 0.05; done; echo "${text}"`;
  const answers = [
    answer("or instrument", "i"),
    answer("Plugin name", "Bell"),
    answer("Vendor", "Foundry"),
  ].join("; ");
  await outputOf("sh", ["-c", `(${answers}) | script -qfec '"$NODE" "$BIN" create "$DIR"' "$OUT"`], { env });
  expect((await loadProject(dir)).config).toMatchObject({
    kind: "instrument",
    name: "Bell",
    vendor: "Foundry",
  });
});

test("two projects of the same name get different ids", async () => {
  const ids = await Promise.all(
    [create(), create()].map(async (made) => (await loadProject((await made).dir)).config.id),
  );
  expect(ids[0]).not.toBe(ids[1]);
});

test("a name and a vendor stay text", async () => {
  const identity = { name: '音 "x" $& */ \\n', vendor: "O'Neil; `1`" };
  const { dir } = await create("--name", identity.name, "--vendor", identity.vendor);
  expect((await loadProject(dir)).config).toMatchObject(identity);
});

test("it never writes into a folder that has files", async () => {
  const dir = writeFiles(temporaryFolder(), { "plugin.config.ts": "mine" });
  const { code, stderr } = await trimpot(["create", dir]);
  expect([code, stderr]).toEqual([1, expect.stringContaining("is not empty")]);
  expect(readdirSync(dir)).toEqual(["plugin.config.ts"]);
  expect(readFileSync(join(dir, "plugin.config.ts"), "utf8")).toBe("mine");
});

test("a bad id is refused, and leaves nothing behind", async () => {
  const { dir, code, stderr } = await create("--id", "no spaces");
  expect([code, stderr]).toEqual([1, expect.stringMatching(/\bid\b/)]);
  expect(existsSync(dir)).toBe(false);
});

test("the flags for clangd compile the engine before any build", async () => {
  const { dir } = await create();
  const cwd = join(dir, ".trimpot");
  const flags = readFileSync(join(cwd, "compile_flags.txt"), "utf8").trim().split("\n");
  expect(await outputOf("c++", [...flags, "-M", "../src/engine.cpp"], { cwd })).toContain("plugin.h");
});

test("the effect's config, engine and editor come to at most 60 lines of code", () => {
  const lines = ["plugin.config.ts", "src/engine.cpp", "ui/main.ts"]
    .flatMap((file) => readFileSync(packagePath("templates", "effect", file), "utf8").split("\n"))
    .filter((line) => !/^\s*(\/\/.*)?$/.test(line));
  expect(lines.length).toBeLessThanOrEqual(60);
});
