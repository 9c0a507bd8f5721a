import { join } from "node:path";
import { type Desktop, screenshotPath } from "./desktop.js";

/** The bits above these name the X connection that made a window. */
const resourceBits = 21;

async function geometry(desktop: Desktop, window: number) {
  const info = (await desktop.attempt("xwininfo", ["-id", window])) ?? "";
  const field = (name: string): number => Number(new RegExp(`${name}: +(-?\\d+)`).exec(info)?.[1]);
  return {
    viewable: info.includes("IsViewable"),
    x: field("Absolute upper-left X"),
    y: field("Absolute upper-left Y"),
    width: field("Width"),
    height: field("Height"),
  };
}

/** A visible window that another X connection put inside the DAW's: the plugin's own editor. */
async function embeddedIn(desktop: Desktop, frame: number) {
  const tree = (await desktop.attempt("xwininfo", ["-tree", "-id", frame])) ?? "";
  for (const [id] of tree.matchAll(/(?<=^ +)0x[0-9a-f]+/gm)) {
    if (Number(id) >> resourceBits === frame >> resourceBits) continue;
    const found = await geometry(desktop, Number(id));
    if (found.viewable && found.width > 1) return found;
  }
  return undefined;
}

export interface EditorCheck {
  /** The screenshot's name. */
  name: string;
  /** Waits until the editor's picture reads as all of these. */
  shows: readonly RegExp[];
  /** Then works with the editor, whose top left is at this point of the screen. */
  use?(origin: { x: number; y: number }): Promise<void>;
}

/**
 * Reads the text off the screen where the plugin's editor is, and none of the DAW's around it. Then closes
 * the editor. The caller shows that the DAW has survived that, by having it save.
 */
export async function readEditor(
  desktop: Desktop,
  title: string,
  { name, shows, use }: EditorCheck,
): Promise<string> {
  const frame = await desktop.waitForWindow(title);
  const shot = screenshotPath(name);
  const crop = join(desktop.work, "editor.png");
  let text = "";
  const origin = await desktop
    .waitFor(`the editor to show ${shows.join(" and ")}`, async () => {
      const editor = await embeddedIn(desktop, frame);
      if (!editor) return undefined;
      await desktop.run("import", ["-window", "root", shot]);
      // Tesseract wants large, dark letters on a light ground.
      const area = `${editor.width}x${editor.height}+${editor.x}+${editor.y}`;
      await desktop.run("convert", [
        shot,
        "-crop",
        area,
        "+repage",
        "-colorspace",
        "Gray",
        "-negate",
        "-resize",
        "300%",
        crop,
      ]);
      text = await desktop.run("tesseract", [crop, "-", "--psm", 11, "--dpi", 288], {
        OMP_THREAD_LIMIT: "1",
      });
      text = text.replace(/[−–—]/g, "-").replace(/\s+/g, " ");
      return shows.every((pattern) => pattern.test(text)) ? editor : undefined;
    })
    .catch((cause) => {
      throw new Error(`The editor reads "${text}".`, { cause });
    });
  await use?.(origin);

  // The title bar's close button: with Alt+F4, the key press races the closing window.
  await desktop.input(
    `mousemove --window ${frame} -- ${(await geometry(desktop, frame)).width - 10} -10 click 1`,
  );
  await desktop.waitFor("the editor to close", async () => !(await desktop.findWindow(title)));
  return text;
}
