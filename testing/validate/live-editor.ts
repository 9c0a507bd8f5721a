/** Wakes what an engine does only for an open editor, with no knowledge of its config. */
import type { Editor } from "../editor.js";
import { PluginCrashError, PluginError } from "../errors.js";
import type { Plugin } from "../plugin.js";

/** Enough for 32 numbers. */
const maxArgumentBytes = 256;

/** Another framework's page has messages of its own, and must not get ours. */
function hasTrimpotPage(plugin: Plugin): boolean {
  try {
    const page = plugin.openPage();
    const hasBridge = page.resource("/trimpot-bridge.js") !== undefined;
    page.close();
    return hasBridge;
  } catch (error) {
    if (error instanceof PluginCrashError || !(error instanceof PluginError)) throw error;
    return false;
  }
}

/** Opens the editor and listens to each stream. Undefined for a plugin whose editor cannot run here. */
export async function openLiveEditor(plugin: Plugin): Promise<Editor | undefined> {
  if (!hasTrimpotPage(plugin)) return undefined;
  const editor = await plugin.openEditor();
  for (const key of editor.bridge.keys.streams) editor.bridge.subscribeStream(key, () => {});
  await editor.settle();
  return editor;
}

/**
 * Makes each call with every field empty, and then, if they are only numbers and flags, with each above zero.
 * The plugin refuses arguments of any length but the right one, so the engine gets just those two.
 */
export async function makeCalls(editor: Editor): Promise<void> {
  for (const key of editor.bridge.keys.calls) {
    for (const byte of [0, 0x3f]) {
      for (let length = byte ? 1 : 0; length <= maxArgumentBytes; length++) {
        editor.bridge.call(key, new Uint8Array(length).fill(byte)).catch(() => {});
      }
      await editor.settle();
    }
  }
}
