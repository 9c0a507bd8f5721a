import type { Bridge, PresetList } from "../bridge/api.js";
import { createStore, type Store } from "./store.js";

/** The factory's and the user's presets. A request that fails rejects with a message fit for the user. */
export interface Presets extends Store<PresetList> {
  /** Reads the list again: another instance, or the user, may have changed the folder. */
  refresh(this: void): Promise<void>;
  load(this: void, name: string): Promise<void>;
  /** Saves the plugin's state as a user preset, in place of any that has this name. */
  save(this: void, name: string): Promise<void>;
  delete(this: void, name: string): Promise<void>;
}

/** Presets as files to pass around. Each shows a dialog, and resolves to false if the user cancels it. */
export interface PresetFiles {
  /** Checks a preset whole, adds it to the user's and loads it. A name that is taken gets a number. */
  import(this: void): Promise<boolean>;
  /** Saves the sound as it is now. */
  export(this: void): Promise<boolean>;
}

const accept = [".json"];

export function createPresets(bridge: Bridge, pluginName: string): Presets & PresetFiles {
  let list: PresetList = { presets: [], current: "" };
  let watching = false;
  const [store, notify] = createStore(() => list);

  async function refresh(): Promise<void> {
    list = await bridge.listPresets();
    notify();
  }

  return {
    get: store.get,
    subscribe(listener) {
      // A page that shows no presets never makes the plugin read their folder.
      if (!watching) {
        watching = true;
        addEventListener("trimpot:presets", refresh);
        void refresh();
      }
      return store.subscribe(listener);
    },
    refresh,
    load: (name) => bridge.loadPreset(name).then(refresh),
    save: (name) => bridge.savePreset(name).then(refresh),
    delete: (name) => bridge.deletePreset(name).then(refresh),
    async import() {
      const [file] = await bridge.files.open({ accept, title: "Import a preset" });
      if (!file) return false;
      if (file.size > 16 << 20) throw new RangeError(`"${file.name}" is over a preset's limit of 16 MiB`);
      await bridge.importPreset(file.name, await file.read()).then(refresh);
      return true;
    },
    async export() {
      const name = `${(await bridge.listPresets()).current || pluginName}.json`;
      return !!(await bridge.files.save(await bridge.exportPreset(), {
        accept,
        name,
        title: "Export the preset",
      }));
    },
  };
}
