import { UserError } from "../common/errors.js";
import { run } from "./process.js";
import { missingError, type Requirement, requirements } from "./requirements.js";
import { defaultTarget, type TargetName, targets } from "./targets.js";

/** Which build of a plugin, and of the libraries under it, is meant. */
export interface VariantOptions {
  /** Default: `"release"`. A debug build has symbols, assertions and the page's developer tools. */
  mode?: "release" | "debug";
  target?: TargetName;
  /** `"address"` includes UBSan. */
  sanitize?: "address" | "thread";
}

export interface Toolchain {
  /** Such as `linux-release`. */
  readonly variant: string;
  readonly target: TargetName;
  /** What to configure with. */
  readonly variables: Readonly<Record<string, string>>;
  /** Differs whenever objects built with this toolchain would. */
  readonly identity: string;
}

export interface ToolStatus {
  readonly requirement: Requirement;
  /** Undefined when the tool is missing or too old. */
  readonly version?: string;
}

const oldest = { GCC: "12", Clang: "14", CMake: "3.24" };
const flagVariables = [
  "CFLAGS",
  "CXXFLAGS",
  "LDFLAGS",
  "CLAP_SDK_ROOT",
  "VST3_SDK_ROOT",
  "CMAKE_PREFIX_PATH",
];

async function versionOf(commandLine: string): Promise<string | undefined> {
  // CXX may hold a path with spaces, or a command with arguments, such as `ccache g++`.
  const [command = "", ...args] = commandLine.split(" ");
  let result = await run(commandLine, ["--version"]);
  if (!result.ok && args.length > 0) result = await run(command, [...args, "--version"]);
  return result.ok ? result.output.split("\n")[0] : undefined;
}

/** Installing a tool's package again would not help with one that is too old, so that gets other advice. */
function checkAge(
  requirement: Requirement,
  version: string | undefined,
  tool: keyof typeof oldest,
): ToolStatus {
  const number = version?.replace(/\(.*?\)/g, "").match(/(?<=^| )\d+(\.\d+)*/)?.[0];
  if (!number || number.localeCompare(oldest[tool], "en", { numeric: true }) >= 0)
    return { requirement, version };
  const remedy = tool === "CMake" ? "put it first on PATH" : "name it in CXX";
  const otherwise = `found ${tool} ${number}; install ${oldest[tool]} or later, and ${remedy}`;
  return { requirement: { name: requirement.name, packages: [], otherwise } };
}

/** The programs that every build runs, the compiler first. */
export async function findTools(target: TargetName): Promise<ToolStatus[]> {
  const { compilers, compilerPackages } = targets[target];
  const [compiler, cmake, ninja] = await Promise.all([compilers().cxx, "cmake", "ninja"].map(versionOf));
  const family = compiler?.includes("clang") ? "Clang" : "GCC";
  return [
    checkAge(requirements.compiler(compilers().cxx, compilerPackages), compiler, family),
    checkAge(requirements.cmake, cmake?.replace("cmake version ", ""), "CMake"),
    { requirement: requirements.ninja, version: ninja },
  ];
}

/** Throws, with what to install, when a tool is missing. */
export async function findToolchain(options: VariantOptions): Promise<Toolchain> {
  const { mode = "release", target = defaultTarget, sanitize } = options;
  if (sanitize && target === "windows") {
    throw new UserError("MinGW has no sanitizers. Use --sanitize on a Linux build of the same project.");
  }
  const tools = await findTools(target);
  const missing = tools.filter((tool) => !tool.version).map((tool) => tool.requirement);
  if (missing.length > 0) throw missingError(missing);

  const variables = {
    CMAKE_BUILD_TYPE: mode === "debug" ? "Debug" : sanitize ? "RelWithDebInfo" : "Release",
    CMAKE_EXPORT_COMPILE_COMMANDS: "ON",
    TRIMPOT_SANITIZE: sanitize ?? "",
    // Sanitized code keeps its assertions, and compiles in a fraction of the time at -O1.
    ...(sanitize && { CMAKE_CXX_FLAGS_RELWITHDEBINFO: "-O1 -g1" }),
    ...targets[target].cmakeVariables,
  };
  return {
    variant: [target, mode, sanitize].filter(Boolean).join("-"),
    target,
    variables,
    identity: JSON.stringify([
      process.arch,
      targets[target].compilers(),
      tools.map((tool) => tool.version),
      flagVariables.map((name) => process.env[name] ?? ""),
      variables,
    ]),
  };
}
