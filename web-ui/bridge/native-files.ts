/** Dialogs and files in a plugin's own webview, where the plugin keeps the paths. Only the injected script has it. */
import type { ChosenFile, Files, OpenOptions, SaveOptions } from "./api.js";
import { checkDialog } from "./files.js";
import { type Reader, ToPlugin } from "./protocol.js";
import { checkSize, type Link, receiveData, uploadOf } from "./transfers.js";

/** The plugin holds a file whole while it is fetched, so files are read one after another. */
let lastRead: Promise<unknown> = Promise.resolve();

/** Reads a message's "files". */
export function readFiles(link: Link, message: Reader): ChosenFile[] {
  return message.list(() => {
    const [token, name, size] = [message.text(), message.text(), message.f64()];
    return {
      name,
      size,
      token: async () => token,
      async read(options) {
        checkSize(`"${name}"`, size);
        const read = lastRead.then(() =>
          link.request(
            ToPlugin.loadFile,
            (request) => request.text(token),
            (result) => receiveData(link, result, options),
          ),
        );
        lastRead = read.then(
          () => {},
          () => {},
        );
        return read;
      },
    };
  });
}

export function nativeFiles(link: Link): Files {
  const choose = (options: OpenOptions & SaveOptions, save: boolean): Promise<ChosenFile[]> =>
    link.request(
      ToPlugin.chooseFiles,
      (message) => {
        const accept = checkDialog(options);
        const { multiple = false, title = "", name = "" } = options;
        message.u8(save).u8(multiple).text(title).text(name).u32(accept.length);
        for (const extension of accept) message.text(extension.slice(1).toLowerCase());
      },
      (result) => readFiles(link, result),
    );
  return {
    open: (options = {}) => choose(options, false),
    async save(bytes, options = {}) {
      checkDialog(options, bytes);
      const upload = uploadOf(link, bytes, options);
      const [file] = await choose(options, true);
      if (!file) return undefined;
      const token = await file.token();
      await link.request(
        ToPlugin.saveFile,
        (message) => message.text(token).u32(bytes.length),
        undefined,
        upload,
      );
      return file.name;
    },
  };
}
