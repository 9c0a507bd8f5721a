/**
 * For a webview that takes dragged files itself. The page gets the browser's own events and files, and the plugin
 * learns a path only when the engine needs it. Only the injected script has it.
 */
import type { ChosenFile } from "./api.js";
import { offerRealDrops } from "./browser-files.js";
import { pathlessFile } from "./files.js";
import { readFiles } from "./native-files.js";
import { ToPage } from "./protocol.js";
import type { Session } from "./session.js";

export function installRealDrops({ link, ready }: Session, locate: (file: File) => void): void {
  /** An answer does not say which file it is for, so one is asked for at a time. */
  let last: Promise<unknown> = ready;

  async function tokenOf(file: File): Promise<string> {
    const ask = (): Promise<ChosenFile[]> =>
      new Promise((resolve) => {
        link.handlers[ToPage.drag] = (message) => {
          const [_step, _x, _y] = [message.u8(), message.f64(), message.f64()];
          resolve(readFiles(link, message));
        };
        locate(file);
      });
    const answer = last.then(ask);
    last = answer;
    const [located] = await answer;
    if (located) return located.token();
    throw new Error(`The system gives no path for "${file.name}". Open it with the dialog instead`);
  }

  offerRealDrops((file) => {
    let token: Promise<string> | undefined;
    return { ...pathlessFile(link, file), token: () => (token ??= tokenOf(file)) };
  });
}
