import { mountGeneratedEditor } from "trimpot/ui";
import config from "./config.js";

await mountGeneratedEditor(config);
