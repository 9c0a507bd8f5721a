/** COM objects whose methods run in the test, and the bookkeeping that finds a misuse of them. */
import type { Host } from "./host.js";

export const ok = 0;
export const noInterface = 0x80004002 | 0;
export const failure = 0x80004005 | 0;
const unknownId = "00000000-0000-0000-c000-000000000046";

/** Takes the five words after `this`. Returning nothing is success. */
export type Method = (a: number, b: number, c: number, d: number, e: number) => unknown;
/** By slot, counted from the first after those of `IUnknown`. */
export type Methods = Record<number, Method>;

export interface ComObject {
  readonly name: string;
  readonly address: number;
  readonly ids: readonly string[];
  readonly methods: Methods;
  references: number;
  onLastRelease?(): void;
}

function guidText(bytes: Buffer): string {
  const parts = [4, 6, 8, 10, 16].map((end, i, ends) => [...bytes.subarray(ends[i - 1] ?? 0, end)]);
  return parts.map((part, i) => Buffer.from(i < 3 ? part.reverse() : part).toString("hex")).join("-");
}

export class Com {
  readonly faults: string[] = [];
  readonly #objects = new Map<number, ComObject>();
  readonly #held: number[] = [];

  constructor(readonly host: Host) {
    host.services.method = (address: number, slot: number, ...args: Parameters<Method>) => {
      const object = this.#objects.get(address) as ComObject;
      if (object.references === 0) this.faults.push(`${object.name} was used after its last release`);
      if (slot === 0) return this.#query(object, args[0], args[1]);
      if (slot === 1) return ++object.references;
      if (slot === 2) return this.release(object);
      const method = object.methods[slot - 3];
      if (!method) this.faults.push(`${object.name} has no method in slot ${slot - 3}`);
      const result = method?.(...args);
      return typeof result === "number" ? result : ok;
    };
  }

  /** It starts with one reference. */
  create(name: string, methods: Methods, ids: readonly string[] = []): ComObject {
    const address = this.host.request("makeObject", name === "controller");
    const object = { name, address, ids, methods, references: 1 };
    this.#objects.set(address, object);
    return object;
  }

  at(address: number): ComObject | undefined {
    return this.#objects.get(address);
  }

  release(object: ComObject): number {
    if (--object.references === 0) object.onLastRelease?.();
    return object.references;
  }

  /** Takes a reference to one of the plugin's objects. */
  hold(address: number): number {
    this.host.invoke(address, 1);
    this.#held.push(address);
    return address;
  }

  drop(address: number): void {
    this.#held.splice(this.#held.indexOf(address), 1);
    this.host.invoke(address, 2);
  }

  /** A method that returns text, for the caller to free. */
  text(value: string): Method {
    return (out) => this.host.writePointer(out, this.host.request("allocateText", value));
  }

  /** A method that returns a new object, for the caller to release. */
  maker(name: string, methods: Methods, ids: readonly string[] = []): Method {
    return (out) => this.host.writePointer(out, this.create(name, methods, ids).address);
  }

  int(value: number | boolean): Method {
    return (out) => this.host.writeInt(out, Number(value));
  }

  /** Every misuse, and everything that is still held on either side. */
  leftovers(): string[] {
    const texts = this.host.request("liveTexts");
    return [
      ...this.faults,
      ...[...this.#objects.values()].flatMap(({ name, references }) =>
        references === 0 ? [] : `${name} has ${references} references`,
      ),
      ...this.#held.map(() => "the runtime holds an object of the plugin's"),
      ...(texts === 0 ? [] : [`${texts} strings were not freed`]),
    ];
  }

  #query(object: ComObject, id: number, out: number): number {
    const known = [unknownId, ...object.ids].includes(guidText(this.host.read(id, 16)));
    this.host.writePointer(out, known ? object.address : 0);
    if (known) object.references++;
    return known ? ok : noInterface;
  }
}
