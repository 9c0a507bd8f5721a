import { loadPlugin } from "trimpot/testing";
import { buildTool } from "../../builder/tools.js";

/** The file that holds every plugin of plugins/faulty.cpp. */
export const faultyFile = await buildTool("trimpot_faulty_plugins");

export const loadFaulty = (id: string, timeoutSeconds?: number) =>
  loadPlugin(faultyFile, { id, timeoutSeconds });
