/** The names in a checkout's public C++ headers, as Clang reads them. */
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { buildFramework } from "../../../builder/framework.js";
import { findToolchain } from "../../../builder/toolchain.js";

/** A node of `-ast-dump=json`. */
interface Node {
  readonly kind?: string;
  readonly name?: string;
  readonly inner?: readonly Node[];
  readonly loc?: { readonly file?: string; readonly expansionLoc?: { readonly file?: string } };
  readonly access?: string;
  readonly tagUsed?: string;
  readonly bases?: readonly { access: string; type: { qualType: string; desugaredQualType?: string } }[];
  readonly completeDefinition?: boolean;
  readonly isImplicit?: boolean;
  readonly explicitlyDeleted?: boolean;
  /** Set on what is defined outside its class. */
  readonly parentDeclContextId?: string;
}

interface Declaration {
  readonly name: string;
  readonly isProtected?: boolean;
  readonly file?: string;
}

export interface CppApi {
  list(): string[];
  has(name: string): boolean;
}

const plainKinds =
  /^(CXX(Method|Constructor|Conversion)|Function(Template)?|Field|Var(Template)?|EnumConstant|Typedef|TypeAlias(Template)?|Concept|Using)Decl$/;
const withoutArguments = (name: string): string => name.replace(/(?<=\w)(?<!\boperator)<.*>/, "");

/** The dump is a row of JSON documents, which name a file only where it differs from the last one. */
function parseDump(dump: string): Node[] {
  let file: string | undefined;
  function fillInFile(this: { file?: string }, key: string, value: unknown): unknown {
    if (key === "offset") file = this.file ??= file;
    return value;
  }
  return dump.split(/^(?=\{$)/m).map((text) => JSON.parse(text, fillInFile));
}

/** What users can name among `nodes`. `classes` keeps each class's members, for those that inherit them. */
function declarationsIn(
  nodes: readonly Node[],
  scope: string,
  classes: Map<string, Declaration[]>,
  access = "public",
): Declaration[] {
  return nodes.flatMap((node): Declaration[] => {
    const { kind = "", inner = [] } = node;
    if (kind === "AccessSpecDecl") access = node.access ?? access;
    if (access === "private" || node.isImplicit || node.explicitlyDeleted || node.parentDeclContextId)
      return [];
    const name = withoutArguments(node.name ?? "");
    const prefix = name && `${name}::`;
    const self = name ? [{ name, file: (node.loc?.expansionLoc ?? node.loc)?.file }] : [];
    const within = (members: Declaration[]): Declaration[] =>
      members.map((member) => ({ ...member, name: prefix + member.name }));
    const children = (first?: string): Declaration[] => declarationsIn(inner, scope + prefix, classes, first);

    let found: Declaration[] = [];
    if (plainKinds.test(kind)) found = self;
    else if (kind === "EnumDecl") found = [...self, ...within(children())];
    else if (kind === "ClassTemplateDecl") found = declarationsIn(inner, scope, classes);
    else if (/^(Namespace|LinkageSpec|TranslationUnit)Decl$/.test(kind)) found = within(children());
    else if (kind === "CXXRecordDecl" && node.completeDefinition) {
      const inherited = (node.bases ?? []).flatMap(({ access, type }) => {
        const base = withoutArguments(type.desugaredQualType ?? type.qualType);
        const members = access === "public" ? (classes.get(base) ?? classes.get(scope + base) ?? []) : [];
        return members.filter((member) => member.name !== base.split("::").at(-1));
      });
      const members = [...inherited, ...children(node.tagUsed === "class" ? "private" : "public")];
      classes.set(scope + name, members);
      found = [...self, ...within(members)];
    }
    return access === "protected" ? found.map((each) => ({ ...each, isProtected: true })) : found;
  });
}

/** The macros that are still defined at the end of the output of `-E -dD`. */
function macrosIn(preprocessed: string): Declaration[] {
  const macros = new Map<string, Declaration>();
  let file: string | undefined;
  for (const [, path, verb, name = ""] of preprocessed.matchAll(/^#(?: \d+ "(.*)"|(define|undef) (\w+))/gm)) {
    if (verb === "define") macros.set(name, { name: `#define ${name}`, file });
    else if (verb) macros.delete(name);
    else file = path;
  }
  return [...macros.values()];
}

export async function cppApi(root: string): Promise<CppApi> {
  const request = { targets: [], needs: ["CLAP_DIR", "VST3_DIR"], step: "Configuring" } as const;
  const { manifest } = await buildFramework(await findToolchain({}), request, {});
  const output = (command: string, args: string[], input?: string): string =>
    execFileSync(command, args, { cwd: root, input, encoding: "utf8", maxBuffer: 1 << 29 });

  const files = output("git", [
    "ls-files",
    "-co",
    "--exclude-standard",
    "*/include/*.h",
    ":!tests",
    ":!bench",
  ])
    .split("\n")
    .filter((file) => file && existsSync(join(root, file)));
  const headers = files.map((file) => `#include <${file.replace(/.*\/include\//, "")}>`);
  const flags = [
    ...new Set(files.map((file) => `-I${file.replace(/(?<=\/include)\/.*/, "")}`)),
    ...request.needs.map((sdk) => `-isystem${manifest.get(sdk)}`),
  ];
  const clang = (source: string, ...args: string[]): string =>
    output("clang++", ["-std=c++20", "-xc++", ...flags, ...args, "-"], source);

  // These stand in for parts of CLAP, and formats/clap.h includes them only where the SDK lacks those.
  const all = headers.filter((line) => !line.includes("/clap_missing_")).join("\n");
  const dump = ["-fsyntax-only", "-Xclang", "-ast-dump=json"];
  // A dump of the standard library would be too large, so global names are read only where there are some.
  const nodes = [
    ...parseDump(clang(all, ...dump, "-Xclang", "-ast-dump-filter=trimpot")),
    ...parseDump(clang("#include <trimpot/formats/clap.h>", ...dump)),
  ];
  const declarations = [...declarationsIn(nodes, "", new Map()), ...macrosIn(clang(all, "-E", "-dD"))].filter(
    ({ name }) => !/\bdetail::/.test(name),
  );
  const label = ({ name, isProtected }: Declaration): string => (isProtected ? `${name} (protected)` : name);
  const own = declarations.filter(({ file = "" }) => files.includes(file));
  const reachable = new Set([...headers, ...declarations.map(label)]);
  return {
    list: () => [...new Set([...headers, ...own.map(label)])].sort(),
    has: (name) => reachable.has(name) || reachable.has(name.replace(" (protected)", "")),
  };
}
