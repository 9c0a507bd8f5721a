/**
 * The names that a checkout exports to TypeScript. Each is a path from an entry point, such as
 * `trimpot/testing.type RenderOptions.input`. A step is a member, `(0)` for a first argument, `()` for a result,
 * `<0>` for what an array or a promise holds, or `[]` for the values of a record.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

interface Step {
  readonly name: string;
  readonly type: ts.Type;
  /** Where a member is declared. Other steps only lead to members. */
  readonly declaration?: ts.Declaration;
}

export interface TypeScriptApi {
  list(): string[];
  /** Follows the path, so it does not matter if a member has moved to a base type or an inner type is renamed. */
  has(path: string): boolean;
}

/** The source file of each entry point that has types. */
function entryPoints(root: string): Map<string, string | undefined> {
  const { name, exports }: { name: string; exports: Record<string, { types?: string }> } = JSON.parse(
    readFileSync(join(root, "package.json"), "utf8"),
  );
  return new Map(
    Object.entries(exports).map(([subpath, { types }]) => [
      name + subpath.slice(1),
      types && join(root, types.replace(/^\.\/lib\/(.*)\.d\.ts$/, "$1.ts")),
    ]),
  );
}

function membersOf(checker: ts.TypeChecker, type: ts.Type): Step[] {
  return checker.getPropertiesOfType(type).flatMap((member) => {
    const declaration = member.declarations?.[0];
    const flags = declaration ? ts.getCombinedModifierFlags(declaration) : 0;
    const internal = member.getJsDocTags().some(({ name }) => name === "internal");
    if (flags & ts.ModifierFlags.Private || member.name.startsWith("#") || internal) return [];
    const access = flags & ts.ModifierFlags.Protected ? "protected " : "";
    const name = access + member.name.replace(/^__(@\w+)@\d+$/, "$1");
    return [{ name, type: checker.getTypeOfSymbol(member), declaration }];
  });
}

function stepsFrom(checker: ts.TypeChecker, given: ts.Type): Step[] {
  const type = checker.getBaseConstraintOfType(given) ?? given;
  if (type.isUnion()) return type.types.flatMap((variant) => stepsFrom(checker, variant));
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return [];
  const isGeneric = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
  const held = isGeneric ? checker.getTypeArguments(type as ts.TypeReference) : [];
  return [
    ...membersOf(checker, type),
    ...[...type.getCallSignatures(), ...type.getConstructSignatures()].flatMap((signature) => [
      ...signature.parameters.map((each, i) => ({ name: `(${i})`, type: checker.getTypeOfSymbol(each) })),
      { name: "()", type: signature.getReturnType() },
    ]),
    ...held.map((type, i) => ({ name: `<${i}>`, type })),
    ...checker.getIndexInfosOfType(type).map(({ type }) => ({ name: "[]", type })),
  ];
}

function exportsOf(checker: ts.TypeChecker, module: ts.Symbol): Step[] {
  const types = checker.getExportsOfModule(module).flatMap((exported) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    if (!(symbol.flags & ts.SymbolFlags.Type)) return [];
    return [{ name: `type ${exported.name}`, type: checker.getDeclaredTypeOfSymbol(symbol) }];
  });
  return [...types, ...membersOf(checker, checker.getTypeOfSymbol(module))];
}

export function typeScriptApi(root: string): TypeScriptApi {
  const entries = entryPoints(root);
  const settings = join(root, "scripts", "declarations.json");
  const { config } = ts.readConfigFile(settings, ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, join(root, "scripts"), {}, settings);
  const program = ts.createProgram(
    [...entries.values()].flatMap((file) => file ?? []),
    options,
  );
  const checker = program.getTypeChecker();
  const exported = [...entries].flatMap(([entry, file]) => {
    const source = file && program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    const steps = module ? exportsOf(checker, module) : [];
    return steps.map(({ name, type }) => ({ name: `${entry}.${name}`, type }));
  });
  const isOwn = (node: ts.Node): boolean => !node.getSourceFile().isDeclarationFile;

  return {
    list() {
      const names = new Set([...entries.keys(), ...exported.map(({ name }) => name)]);
      const seen = new Set<ts.Type | ts.Declaration>(exported.map(({ type }) => type));
      // Breadth first: an export gets all of its members, and any other member only its shortest path.
      const queue: Step[] = [...exported];
      for (const [position, from] of queue.entries()) {
        for (const { name, type, declaration } of stepsFrom(checker, from.type)) {
          const path = `${from.name}.${name}`;
          if (declaration) {
            if (!isOwn(declaration) || (seen.has(declaration) && position >= exported.length)) continue;
            seen.add(declaration);
            names.add(path);
          }
          if (!seen.has(type)) queue.push({ name: path, type });
          seen.add(type);
        }
      }
      return [...names].sort();
    },
    has(path) {
      if (entries.has(path)) return true;
      const [entry, first, ...rest] = path.split(".");
      let found: Step[] = exported.filter(({ name }) => name === `${entry}.${first}`);
      for (const step of rest) {
        found = [...new Set(found.map(({ type }) => type))]
          .flatMap((type) => stepsFrom(checker, type))
          .filter(({ name }) => name === step || `protected ${name}` === step);
      }
      return found.length > 0;
    },
  };
}
