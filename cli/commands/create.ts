import { resolve } from "node:path";
import { createInterface } from "node:readline/promises";
import { type Command, Option } from "commander";
import { style } from "../../common/colors.js";
import { displayPath } from "../../common/files.js";
import { interruptSignal } from "../interrupt.js";

const templates = ["effect", "instrument"];

interface Answers {
  template: string;
  name: string;
  vendor: string;
}

/** Asks for what the command line left open. */
async function ask(given: Partial<Answers>, defaults: Answers): Promise<Answers> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const closed = new AbortController();
  terminal.on("close", () => closed.abort());
  const question = async (label: string, fallback: string): Promise<string> =>
    (await terminal.question(`${label} ${style.dim(`(${fallback})`)}: `, { signal: closed.signal })).trim() ||
    fallback;
  try {
    let { template } = given;
    while (!template) {
      const answer = (await question("Effect or instrument", defaults.template)).toLowerCase();
      template = templates.find((name) => name.startsWith(answer));
    }
    const name = given.name ?? (await question("Plugin name", defaults.name));
    return { template, name, vendor: given.vendor ?? (await question("Vendor", defaults.vendor)) };
  } finally {
    terminal.close();
  }
}

function shellWord(text: string): string {
  const word = text.startsWith("-") ? `./${text}` : text;
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function register(program: Command): void {
  program
    .command("create")
    .summary("start a new plugin project")
    .description(
      "Make a working project in a new or empty folder. On a terminal, it asks for what you leave out.",
    )
    .argument("<dir>", "the folder to make")
    .addOption(
      new Option("--template <kind>", "a gain effect (the default) or a small synth").choices(templates),
    )
    .option("--name <text>", "the plugin's name (default: from the folder's)")
    .option("--vendor <text>", "your name or your company's")
    .option("--id <id>", "the plugin's permanent id, such as com.example.gain (default: a new unique one)")
    .action(async (folder: string, { id, ...given }: Partial<Answers> & { id?: string }) => {
      const { checkEmpty, createProject, nameFromFolder } = await import("../create/index.js");
      const dir = resolve(folder);
      await checkEmpty(dir);
      const defaults = { template: "effect", name: nameFromFolder(dir), vendor: "My Company" };
      const answers =
        process.stdin.isTTY && process.stdout.isTTY ? await ask(given, defaults) : { ...defaults, ...given };
      await createProject(dir, { ...answers, id }, interruptSignal());

      const shown = displayPath(dir);
      console.log(`${style.green("Created")} ${answers.name} in ${shown}. Next:\n`);
      if (shown !== ".") console.log(`  cd ${shellWord(shown)}`);
      console.log("  npm install");
      console.log(`  npm run dev            ${style.dim("# hear it and edit it in a browser")}`);
      console.log(`  npm test               ${style.dim("# build it and check its sound")}`);
      console.log(`  npm run install-plugin ${style.dim("# put it where your DAW looks")}`);
    });
}
