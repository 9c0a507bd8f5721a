import type * as z from "zod";
import { UserError } from "../../common/errors.js";
import { suggest } from "../../common/nearest.js";
import type { PluginConfig } from "../../config/index.js";
import { ruleProblems, show } from "./rules.js";
import { configSchema } from "./schema.js";

const maxProblems = 10;

const typeNames: Record<string, string> = {
  int: "a whole number",
  number: "a finite number",
  string: "text",
  boolean: "true or false",
  array: "a list",
};

function pathText(path: readonly PropertyKey[]): string {
  const parts = path.map((part) =>
    typeof part === "string" && /^[A-Za-z_]\w*$/.test(part) ? `.${part}` : `[${show(part)}]`,
  );
  return parts.join("").replace(/^\./, "");
}

function describe(issue: z.core.$ZodIssue): string[] {
  const path = pathText(issue.path);
  const is = `${path} is ${show(issue.input)}`;
  switch (issue.code) {
    case "unrecognized_keys":
      return issue.keys.map(
        (key) =>
          `${pathText([...issue.path, key])} is not an option${suggest(key, issue.message.split(" "))}`,
      );
    case "invalid_key":
      return issue.issues.map(({ message }) => `The key of ${path} ${message}`);
    case "invalid_type":
      if (issue.input === undefined) return [`${path} is missing`];
      return [`${is}, not ${typeNames[issue.expected] ?? "an object"}`];
    case "invalid_value":
      return [`${is}, not one of ${issue.values.map(show).join(", ")}`];
    case "too_small":
    case "too_big": {
      const [word, bound] = issue.code === "too_small" ? ["least", issue.minimum] : ["most", issue.maximum];
      if (typeof issue.input === "number") return [`${is}, and must be at ${word} ${bound}`];
      return [
        `${path} must have at ${word} ${bound} ${issue.origin === "string" ? "characters" : "entries"}`,
      ];
    }
    default:
      return [`${path.replace(/\.type$/, "")} ${issue.message}`];
  }
}

/** Only here does Zod show which object refused a key, so its options travel as the issue's message. */
const listOptions: z.core.$ZodErrorMap = ({ code, inst }) =>
  code === "unrecognized_keys" ? Object.keys((inst as z.ZodObject).shape).join(" ") : undefined;

/** Throws a `UserError` that names each wrong key and the cause. */
export function checkConfig(config: unknown): PluginConfig {
  if (typeof config !== "object" || config === null) {
    throw new UserError("plugin.config.ts must end in: export default definePlugin({ … })");
  }
  const { error } = configSchema.safeParse(config, { reportInput: true, error: listOptions });
  const problems = error ? error.issues.flatMap(describe) : [...ruleProblems(config as PluginConfig)];
  if (problems.length === 0) return config as PluginConfig;
  const lines = problems.slice(0, maxProblems).map((problem) => `plugin.config.ts: ${problem}`);
  if (problems.length > maxProblems) lines.push(`…and ${problems.length - maxProblems} more`);
  throw new UserError(lines.join("\n"));
}
