import { describe, expect, test } from "vitest";
import { desktops, until } from "./display.js";
import type { Instance } from "./host.js";
import { setUpStudio } from "./studio.js";

const pages = {
  "index.html": `<!doctype html><body style="background:white;height:2000px">
    <p><input id="text"> <button onclick="presses++">Press</button>
       <select id="choice"><option>Sine<option>Square<option>Triangle</select>
    <p><span style="-webkit-user-select:text;user-select:text">Words</span> <b>Nothing</b>
    <div id="list" tabindex="0" style="overflow:auto;height:50px"><div style="height:900px"></div></div>
    <div id="panel" style="overflow:auto;height:50px"><div style="height:900px"></div></div>
    <div id="tip" popover>Tip</div>
    <script>var presses = 0, seen = []</script>`,
};

describe.each(desktops)("under %s", (desktop) => {
  const studio = setUpStudio({ desktop, layouts: "us,de" });
  const type = (keys: string) => studio.display.input(`key ${keys}`);

  /** Presses keys, and gives those of them that the host gets, modifiers aside. F9 marks their end. */
  async function hostGets(plugin: Instance, keys: string): Promise<string[]> {
    const events: string[] = [];
    await type(`${keys} F9`.trim());
    await until("F9", async () => events.push(...(await plugin.keys())) && events.includes("F9 up"));
    const named = (edge: string) =>
      events
        .flatMap((event) => (event.endsWith(edge) ? event.replace(edge, "") : []))
        .filter((key) => !/_|^F9/.test(key));
    expect(named(" up")).toEqual(named(" down"));
    return named(" down");
  }

  test("space goes to the host after a click on a knob, and only to the page in a text field", async () => {
    const { page, plugin } = await studio.openProbe(desktop === "Metacity" ? "clap" : "vst3");
    const knob = "trimpot-knob >> [role=slider]";
    await studio.click(page, knob);
    await page.waitFor(() => document.hasFocus() && document.activeElement?.localName === "trimpot-knob");
    expect(await hostGets(plugin, "Down space")).toEqual(["space"]);
    await expect.poll(() => plugin.value("gain")).toBeLessThan(0);

    await page.run(
      `document.body.insertAdjacentHTML("beforeend", '<input id="text" style="position:fixed;top:0;left:0">')`,
    );
    await studio.click(page, "#text");
    await type("BackSpace Delete a space b XF86AudioPlay");
    await expect.poll(() => page.run("text.value")).toBe("a b");
    await studio.click(page, knob);
    expect(await hostGets(plugin, "q")).toEqual(["XF86AudioPlay", "q"]);
  });

  test("the host gets the key that was pressed, in any layout, with AltGr, and if WebKit has no name for it", async () => {
    const { page, plugin } = await studio.openProbe("clap", { pages });
    await studio.click(page, "b");
    await page.run(
      "void (onkeydown = ({ code }) => { if (!/Control|Alt|Unid|F9/.test(code)) seen.push(code) })",
    );
    // xdotool finds the first two in the German layout, and switches to it for each.
    const keys = ["ctrl+z", "bracketright", "XF86AudioPlay", "XF86AudioRecord"];
    expect(await hostGets(plugin, keys.join(" "))).toEqual(keys.map((key) => key.replace("ctrl+", "")));
    expect(await page.run("seen")).toEqual(["KeyY", "Digit9", "MediaPlayPause"]);
  });

  test("copy, paste and undo work as in a browser, and go to the host where nothing uses them", async () => {
    const { page, plugin } = await studio.openProbe("clap", { pages });
    await studio.click(page, "b");
    expect(await hostGets(plugin, "ctrl+c ctrl+x ctrl+v")).toEqual(["c", "x", "v"]);

    await page.run("getSelection().selectAllChildren(document.querySelector('span'))");
    expect(await hostGets(plugin, "ctrl+c")).toEqual([]);
    expect(String(await studio.display.run("xclip", ["-out", "-selection", "clipboard"]))).toBe("Words");

    await page.run(`void document.addEventListener("paste", (event) => {
      seen.push(event.clipboardData.getData("text/plain"));
      event.preventDefault();
    }, { once: true })`);
    expect(await hostGets(plugin, "ctrl+v")).toEqual([]);
    expect(await page.run("seen")).toEqual(["Words"]);

    await studio.click(page, "#text");
    for (const [keys, value] of [
      ["ctrl+v", "Words"],
      ["ctrl+z", ""],
      ["ctrl+shift+z", "Words"],
      ["ctrl+z", ""],
      ["ctrl+y", "Words"],
    ] as const) {
      await type(keys);
      await expect.poll(() => page.run("text.value")).toBe(value);
    }
    await studio.click(page, "b");
    expect(await hostGets(plugin, "")).toEqual([]);
  });

  test("keys scroll a list, close a popover and press a button that Tab chose, but never scroll the page", async () => {
    const { page, plugin } = await studio.openProbe("clap", { pages });
    for (const id of ["list", "panel"]) {
      await studio.click(page, `#${id}`);
      expect(await hostGets(plugin, "Down Next Right space")).toEqual(["Right", "space"]);
      await expect.poll(() => page.run(`${id}.scrollTop`)).toBeGreaterThan(0);
    }
    await studio.click(page, "button");
    await page.run("tip.showPopover()");
    expect(await hostGets(plugin, "Escape space Down Escape")).toEqual(["space", "Down", "Escape"]);
    expect(await page.run("[presses, scrollY, tip.matches(':popover-open')]")).toEqual([1, 0, false]);

    await studio.click(page, "#text");
    expect(await hostGets(plugin, "Tab space Tab t")).toEqual([]);
    expect(await page.run("[presses, choice.value]")).toEqual([2, "Triangle"]);
  });
});
