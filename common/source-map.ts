import { SourceMap } from "node:module";

/** Rewrites each `name:line:column` in a stack to its place in the sources, by the script's inline map. */
export function mapStack(
  stack: string,
  name: string,
  script: string,
  pathOf: (source: string) => string,
): string {
  const encoded = /\/\/# sourceMappingURL=data:application\/json;base64,(\S+)\s*$/.exec(script)?.[1];
  if (!encoded) return stack;
  const map = new SourceMap(JSON.parse(Buffer.from(encoded, "base64").toString()));
  return stack.replace(/([^\s(@]+):(\d+):(\d+)/g, (place, file: string, line: string, column: string) => {
    const entry = file.endsWith(name) && map.findEntry(Number(line) - 1, Number(column) - 1);
    if (!entry || !("originalSource" in entry)) return place;
    return `${pathOf(decodeURI(entry.originalSource))}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  });
}
