import { existsSync, readFileSync } from "node:fs";
import { UserError } from "../common/errors.js";

/** Something that a build needs from the system, and how to get it. */
export interface Requirement {
  readonly name: string;
  /** The Debian packages that provide it. */
  readonly packages: readonly string[];
  /** What to do where those packages do not apply. */
  readonly otherwise?: string;
}

function sdk(name: string, variable: string, debianPackage: string, repository: string): Requirement {
  const root = process.env[variable];
  return root
    ? {
        name,
        packages: [],
        otherwise: `${variable} is ${root}, which does not hold them; correct it or unset it`,
      }
    : { name, packages: [debianPackage], otherwise: `or set ${variable} to a clone of ${repository}` };
}

export const requirements = {
  compiler: (command: string, packages: readonly string[]): Requirement => ({
    name: `C++20 compiler (${command})`,
    packages,
  }),
  cmake: { name: "CMake", packages: ["cmake"] },
  ninja: { name: "Ninja", packages: ["ninja-build"] },
  clap: (): Requirement => sdk("CLAP headers", "CLAP_SDK_ROOT", "dpf-source", "github.com/free-audio/clap"),
  vst3: (): Requirement =>
    sdk("VST3 headers", "VST3_SDK_ROOT", "juce-modules-source-data", "github.com/steinbergmedia/vst3sdk"),
  json: { name: "nlohmann/json", packages: ["nlohmann-json3-dev"] },
  webview: {
    name: "WebKitGTK 4.1",
    packages: ["libwebkit2gtk-4.1-dev", "libx11-dev", "libxcb1-dev", "pkgconf"],
  },
  sndfile: { name: "libsndfile", packages: ["libsndfile1-dev", "pkgconf"] },
} as const;

export function isDebianLike(): boolean {
  const release = "/etc/os-release";
  return existsSync(release) && /^ID(_LIKE)?=.*\b(debian|ubuntu)\b/m.test(readFileSync(release, "utf8"));
}

/** The command that installs these Debian packages, or elsewhere the advice to find their like. */
export function installAdvice(packages: readonly string[]): string {
  const names = [...new Set(packages)].join(" ");
  if (!isDebianLike()) return `Install your system's equivalents of these Debian packages:\n  ${names}`;
  const sudo = process.getuid?.() === 0 ? "" : "sudo ";
  return `To install what is missing, run:\n  ${sudo}apt-get install --no-install-recommends ${names}`;
}

export function missingError(missing: readonly Requirement[]): UserError {
  const lines = missing.map(({ name, otherwise }) => `  ${name}${otherwise ? ` (${otherwise})` : ""}`);
  const packages = missing.flatMap((requirement) => requirement.packages);
  const advice = packages.length > 0 ? [installAdvice(packages)] : [];
  return new UserError(["This machine lacks:", ...lines, ...advice].join("\n"));
}
