import { readdir, readFile, stat } from "node:fs/promises";
import { basename, join, relative, resolve } from "node:path";
import { UserError } from "../common/errors.js";
import { packagePath, packageVersion } from "../common/package.js";
import type { Project } from "./config/load.js";
import { readUtf8 } from "./encoding.js";
import type { BuildResult } from "./index.js";

export interface Notice {
  title: string;
  text: string;
}

const maxNoticeBytes = 16 << 20;

async function licenceIn(folder: string): Promise<string | undefined> {
  const names = await readdir(folder).catch((): string[] => []);
  const licences = names.filter((name) => /^(licen[sc]e|copying|notice)([.-].*)?$/i.test(name));
  const texts = await Promise.all(
    licences.map((name) => readFile(join(folder, name), "utf8").catch(() => "")),
  );
  return texts.join("\n").trim() || undefined;
}

async function manifestIn(folder: string): Promise<{ name?: string; title: string; license?: string }> {
  const text = await readFile(join(folder, "package.json"), "utf8").catch(() => "{}");
  const { name, version = "", license }: Record<string, string | undefined> = JSON.parse(text.trim());
  return { name, title: `${name ?? basename(folder)} ${version}`.trim(), license };
}

/** What `build.notices` names: a file whole, and of a library's or a package's folder its licence files. */
export function authorsNotices({ dir, config }: Pick<Project, "dir" | "config">): Promise<Notice[]> {
  const read = async (name: string): Promise<Notice> => {
    const path = resolve(dir, name);
    const stats = await stat(path).catch(() => undefined);
    const refuse = (cause: string): UserError =>
      new UserError(`plugin.config.ts: build.notices names "${name}", which ${cause}.`);
    if (!stats) throw refuse("does not exist");
    if (stats.isFile()) {
      if (stats.size > maxNoticeBytes) throw refuse(`is larger than ${maxNoticeBytes >> 20} MB`);
      return { title: relative(dir, path).replaceAll("\\", "/"), text: readUtf8(dir, path, "prose").trim() };
    }
    const text = await licenceIn(path);
    if (!text) throw refuse("has no LICENSE, COPYING or NOTICE. Name the file itself");
    return { title: (await manifestIn(path)).title, text };
  };
  return Promise.all((config.build?.notices ?? []).map(read));
}

/** The npm packages that the editor's bundle holds code from. */
async function bundledPackages(inputs: readonly string[]): Promise<Notice[]> {
  const folders = new Set(
    inputs.flatMap((path) => /^.*[/\\]node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(path)?.[0] ?? []),
  );
  const notices: Notice[] = [];
  for (const folder of [...folders].sort()) {
    const { name, title, license } = await manifestIn(folder);
    if (name === "trimpot") continue;
    const text = (await licenceIn(folder)) ?? `Licence: ${license ?? "not stated"}`;
    notices.push({ title, text });
  }
  return notices;
}

/** A Windows plugin holds parts of MinGW-w64, whose notices come with the compiler. */
async function mingwNotice(): Promise<Notice> {
  const text = await readFile("/usr/share/doc/mingw-w64-common/copyright", "utf8").catch(
    () => "Copyright (c) the mingw-w64 project and others. The licences are at https://www.mingw-w64.org.",
  );
  return { title: "MinGW-w64 (only its C runtime and winpthreads)", text: text.trim() };
}

/** The licences of all that Trimpot puts into a plugin, and then those that its author adds. */
export async function thirdPartyNotices(
  { config, target, sdks, editorInputs }: BuildResult,
  further: readonly Notice[] = [],
): Promise<string> {
  const own = (await readFile(packagePath("LICENSE"), "utf8")).trim();
  // Debian's copies of these headers come without their licence files.
  const mit = (holder: string): string => own.replace(/^Copyright .*$/m, `Copyright (c) ${holder}`);
  const notices: Notice[] = [
    { title: `Trimpot ${packageVersion}`, text: own },
    { title: `CLAP ${sdks.clap.version} (in the .clap)`, text: mit("2021 Alexandre BIQUE") },
    {
      title: `VST3 interfaces ${sdks.vst3.version} (in the .vst3)`,
      text: [
        (await licenceIn(join(sdks.vst3.dir, "pluginterfaces"))) ?? `Licence: ${sdks.vst3.licence}`,
        "VST is a registered trademark of Steinberg Media Technologies GmbH.",
      ].join("\n\n"),
    },
    { title: "JSON for Modern C++ (nlohmann/json)", text: mit("2013-2022 Niels Lohmann") },
    {
      title: "GCC runtime libraries (libstdc++, libgcc)",
      text: "Copyright (c) Free Software Foundation, Inc.\nUsed under the GCC Runtime Library Exception, version 3.1.",
    },
    ...(target === "windows" ? [await mingwNotice()] : []),
    ...(await bundledPackages(editorInputs)),
    ...further,
  ];
  const sections = notices.map(({ title, text }) => `${title}\n${"=".repeat(title.length)}\n\n${text}\n`);
  return [`${config.name} ${config.version} contains the following software.\n`, ...sections].join("\n\n");
}
