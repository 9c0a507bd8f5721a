import { homedir } from "node:os";
import { join } from "node:path";

/** All that the build knows about one operating system that plugins are built for. */
export interface Target {
  /** The compilers, unless the environment names others. */
  compilers(): { c: string; cxx: string };
  /** The Debian packages that hold them. */
  readonly compilerPackages: readonly string[];
  /** Further CMake variables, for Trimpot's libraries and the plugin alike. */
  readonly cmakeVariables: Readonly<Record<string, string>>;
  /** Where the plugins go, under the project's folder. */
  readonly distFolder: string;
  /** What a plugin's name cannot keep when it becomes a file name. */
  readonly notInFileNames: RegExp;
  /** The binary's path under a VST3 bundle's `Contents/`, given CMake's name for the processor. */
  vst3Binary(name: string, processor: string): string;
  /** Where hosts look for this user's plugins. */
  installFolders(): { clap: string; vst3: string };
  /** What the people who get an archive need to know. */
  installNotes(hasEditor: boolean): string[];
}

const onWindows = process.platform === "win32";
const crossToWindows: Target["cmakeVariables"] = {
  CMAKE_SYSTEM_NAME: "Windows",
  CMAKE_SYSTEM_PROCESSOR: "x86_64",
};

export const targets = {
  linux: {
    compilers: () => ({ c: process.env.CC || "cc", cxx: process.env.CXX || "c++" }),
    compilerPackages: ["g++"],
    cmakeVariables: {},
    distFolder: "dist",
    notInFileNames: /[/\p{Cc}]|^\./gu,
    vst3Binary: (name, processor) => `${processor}-linux/${name}.so`,
    installFolders: () => ({ clap: join(homedir(), ".clap"), vst3: join(homedir(), ".vst3") }),
    installNotes: (hasEditor) => [
      "Copy the .clap file to ~/.clap/ and the .vst3 folder to ~/.vst3/, then rescan in your DAW.",
      ...(hasEditor ? ["The editor needs WebKitGTK 4.1 (on Debian and Ubuntu: libwebkit2gtk-4.1-0)."] : []),
    ],
  },
  windows: {
    // In a cross build, CC and CXX name the compilers of the machine that builds.
    compilers: () =>
      onWindows
        ? { c: process.env.CC || "gcc", cxx: process.env.CXX || "g++" }
        : { c: "x86_64-w64-mingw32-gcc-posix", cxx: "x86_64-w64-mingw32-g++-posix" },
    compilerPackages: ["g++-mingw-w64-x86-64-posix"],
    cmakeVariables: onWindows ? {} : crossToWindows,
    distFolder: join("dist", "windows"),
    // The last case puts a mark after the name of a device, such as "Aux".
    notInFileNames: /[<>:"/\\|?*\p{Cc}]|^\.|(?<=^(?:con|prn|aux|nul|com\d|lpt\d))(?= *(?:\.|$))/giu,
    vst3Binary: (name, processor) =>
      `${/^a(arch|rm)64$/i.test(processor) ? "arm64" : "x86_64"}-win/${name}.vst3`,
    installFolders() {
      const common = join(
        process.env.LOCALAPPDATA || join(homedir(), "AppData", "Local"),
        "Programs",
        "Common",
      );
      return { clap: join(common, "CLAP"), vst3: join(common, "VST3") };
    },
    installNotes: (hasEditor) => [
      "Copy the .clap file to C:\\Program Files\\Common Files\\CLAP\\ and the .vst3 folder to",
      "C:\\Program Files\\Common Files\\VST3\\, then rescan in your DAW.",
      ...(hasEditor
        ? ["The editor needs the Microsoft Edge WebView2 Runtime, which is part of Windows 11."]
        : []),
    ],
  },
} as const satisfies Record<string, Target>;

export type TargetName = keyof typeof targets;

export const defaultTarget: TargetName = onWindows ? "windows" : "linux";
