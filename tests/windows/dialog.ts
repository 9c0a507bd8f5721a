/** Wine's own file dialog, worked as a user would. It has a thread of its own in the host's process. */
import type { Host } from "./host.js";

const dialogClass = "#32770";
const controls = { ok: 1, cancel: 2, yes: 6, types: 0x470, name: 0x480 };
const [getText, command] = [0xd, 0x111];
const owner = 4;

export class Dialog {
  private constructor(
    readonly host: Host,
    readonly window: number,
  ) {}

  /** Waits for a dialog with the title, or for a question that one has put. */
  static async find(host: Host, title: string, asker?: Dialog): Promise<Dialog> {
    const window = await host.waitFor(() => {
      const found = host.call("user32.FindWindowW", dialogClass, title);
      return found !== asker?.window && host.call("user32.IsWindowVisible", found) & 1 ? found : 0;
    });
    return new Dialog(host, window);
  }

  get isOpen(): boolean {
    return (this.host.call("user32.IsWindow", this.window) & 1) !== 0;
  }

  /** The windows that the system keeps it above. */
  get owners(): number[] {
    const above = (window: number): number[] => {
      const next = this.host.call("user32.GetWindow", window, owner);
      return next ? [next, ...above(next)] : [];
    };
    return above(this.window);
  }

  textOf(control: keyof typeof controls): string {
    const { host, window } = this;
    const text = host.withMemory(1024, (out) =>
      host.call("user32.SendDlgItemMessageW", window, controls[control], getText, 512, out),
    );
    return text.toString("utf16le").split("\0")[0] ?? "";
  }

  press(button: keyof typeof controls): void {
    this.host.call("user32.PostMessageW", this.window, command, controls[button], 0);
  }

  enter(name: string): void {
    this.host.call("user32.SetDlgItemTextW", this.window, controls.name, name);
    this.press("ok");
  }
}
