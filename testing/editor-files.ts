import { File } from "node:buffer";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { ChosenFile, Files } from "../web-ui/bridge/api.js";
import { checkDialog, pathlessFile } from "../web-ui/bridge/files.js";
import type { Link } from "../web-ui/bridge/transfers.js";
import { PluginError } from "./errors.js";

export interface SavedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** The path of a file on disk, or a name with its content. */
export type TestFile = string | SavedFile;

/** The page's dialogs, and the user who answers them. */
export class EditorFiles implements Files {
  /** All that `save` has written. Nothing goes to the disk. */
  readonly saved: SavedFile[] = [];
  readonly #link: Link;
  readonly #answers: TestFile[][] = [];

  /** Use `Editor.files`. */
  constructor(link: Link) {
    this.#link = link;
  }

  /** What the user picks in the next dialog: files to open, or the name to save as. Nothing is a cancel. */
  answerDialog(...files: TestFile[]): void {
    this.#answers.push(files);
  }

  /** Gives what a listener of `plugin.files.onDrop` would get. */
  drop(...files: TestFile[]): ChosenFile[] {
    return files.map((file) => {
      const bytes = typeof file === "string" ? readFileSync(file) : file.bytes;
      return pathlessFile(this.#link, new File([bytes], nameOf(file)));
    });
  }

  readonly open: Files["open"] = async (options = {}) => {
    const accept = checkDialog(options);
    const files = this.#takeAnswer(options.multiple);
    for (const name of files.map(nameOf)) {
      if (accept.length > 0 && !accept.some((end) => name.toLowerCase().endsWith(end.toLowerCase())))
        throw new PluginError(`The dialog does not list "${name}": it accepts ${accept.join(", ")}`);
    }
    return this.drop(...files);
  };

  readonly save: Files["save"] = async (bytes, options = {}) => {
    checkDialog(options, bytes);
    const [name] = this.#takeAnswer().map(nameOf);
    if (name === undefined) return undefined;
    this.saved.push({ name, bytes: new Uint8Array(bytes) });
    options.onProgress?.({ direction: "send", loaded: bytes.length, total: bytes.length });
    return name;
  };

  #takeAnswer(multiple = false): TestFile[] {
    const files = this.#answers.shift();
    if (!files)
      throw new PluginError("A dialog has opened with nobody to answer it: call answerDialog first");
    if (files.length > 1 && !multiple)
      throw new PluginError(`The dialog takes one file, not ${files.length}`);
    return files;
  }
}

const nameOf = (file: TestFile): string => (typeof file === "string" ? basename(file) : file.name);
