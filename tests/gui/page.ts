/// <reference lib="dom" />
import { type Point, until } from "./display.js";

/** Runs in the page. */
function findDeep(selector: string): Element | undefined {
  const [outer = "", inner] = selector.split(" >> ");
  const found = document.querySelector(outer);
  return (inner ? found?.shadowRoot?.querySelector(inner) : found) ?? undefined;
}

/** A page in the real webview. A selector is `outer`, or `outer >> inner` for its shadow root. */
export abstract class Page {
  /** Runs a script, awaits its value, and gives that through JSON. */
  abstract run<T>(script: string): Promise<T>;

  /** The function is sent as text, so it may use only its arguments and the page's globals. */
  evaluate<Args extends unknown[], T>(action: (...args: Args) => T, ...args: Args): Promise<Awaited<T>> {
    return this.run(`(${action})(...${JSON.stringify(args)})`);
  }

  waitFor<Args extends unknown[], T>(action: (...args: Args) => T, ...args: Args) {
    return until(String(action), () => this.evaluate(action, ...args));
  }

  /** Does something to the page from outside, and waits until that has raised `count` events of a type. */
  async receive(type: string, action: () => Promise<unknown>, count = 1): Promise<void> {
    await this.evaluate((type) => {
      const events: Event[] = [];
      Object.assign(globalThis, { events });
      addEventListener(type, (event) => events.push(event), true);
    }, type);
    await action();
    await until(`a ${type} event`, () => this.run(`events.length >= ${count}`));
  }

  attribute(selector: string, name: string): Promise<string | null> {
    return this.run(`(${findDeep})(${JSON.stringify(selector)})?.getAttribute(${JSON.stringify(name)})`);
  }

  /** Waits until the element has been painted, and gives its middle in CSS pixels. */
  async middleOf(selector: string): Promise<Point> {
    const box = await until(selector, () =>
      this.run<DOMRect | null>(`(${findDeep})(${JSON.stringify(selector)})?.getClientRects()[0]`),
    );
    await this.frames(2);
    return { x: Math.round(box.x + box.width / 2), y: Math.round(box.y + box.height / 2) };
  }

  frames(count: number): Promise<void> {
    return this.evaluate(async (left) => {
      while (left-- > 0) await new Promise(requestAnimationFrame);
    }, count);
  }
}
