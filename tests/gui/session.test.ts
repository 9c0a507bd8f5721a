import fc from "fast-check";
import { expect, test } from "vitest";
import type { StreamOptions } from "../../web-ui/bridge/api.js";
import {
  joinPacket,
  protocolVersion,
  type Reader,
  splitPacket,
  ToPage,
  ToPlugin,
  Writer,
} from "../../web-ui/bridge/protocol.js";
import { createBridge, type SessionOptions } from "../../web-ui/bridge/session.js";

const gainId = 5;

/** A session whose plugin is the test, so that it can order messages as it likes. */
function connect(options: SessionOptions = {}) {
  const packets: Uint8Array[] = [];
  const events: unknown[] = [];
  const errors: unknown[] = [];
  let receive = (_: Uint8Array) => {};
  const session = createBridge(
    {
      send: (packet) => packets.push(packet),
      onMessage(listener) {
        receive = listener;
      },
    },
    { onEvent: (...event) => events.push(event), onError: (error) => errors.push(error), ...options },
  );
  const send = (...messages: Writer[]) => receive(joinPacket(messages.map((message) => message.finish())));
  const nonce = Buffer.from(packets.shift() ?? []).readUInt32LE(9);
  return {
    session,
    packets,
    events,
    errors,
    send,
    receive: (packet: Uint8Array) => receive(packet),
    /** Gain at `value`, and one stream. */
    welcome(value: number, { version = protocolVersion, stale = false } = {}) {
      const start = new Writer(ToPage.welcome).u32(version).u32(stale ? nonce ^ 1 : nonce);
      send(start.u32(1).u32(gainId).text("gain").f64(value).u32(1).text("scope").u32(0).u32(0).text(""));
    },
    async sent(): Promise<[number, Reader][]> {
      await new Promise(setImmediate);
      return packets
        .splice(0)
        .flatMap(splitPacket)
        .map((message) => [message.u8(), message]);
    },
  };
}

test("a message is a length, a type and little-endian fields", () => {
  const bytes = new Writer(7).u32(0x01020304).f64(1).text("é").finish();
  expect(Buffer.from(bytes).toString("hex")).toBe("130000000704030201000000000000f03f02000000c3a9");
});

test("edits made before the welcome wait for it, and keep their order", async () => {
  const { session, welcome, sent } = connect();
  void session.beginParamGesture({ paramId: "gain" });
  void session.setParamValue({ paramId: gainId, value: -3 });
  expect(await sent()).toEqual([]);
  welcome(0);
  void session.endParamGesture({ paramId: "gain" });
  expect((await sent()).map(([type]) => type)).toEqual([
    ToPlugin.beginGesture,
    ToPlugin.setValue,
    ToPlugin.endGesture,
  ]);
  expect(session.values.get(gainId)).toBe(-3);
});

test("what was meant for the page before a reload is ignored", async () => {
  const { session, welcome, send, events } = connect();
  welcome(-1, { stale: true });
  send(new Writer(ToPage.param).u32(gainId).f64(-2));
  welcome(-3);
  await session.ready;
  expect(events).toEqual([["param", { paramId: gainId, value: -3 }]]);
});

test("another version of the protocol is refused by name", async () => {
  const { session, welcome } = connect();
  welcome(0, { version: 99 });
  await expect(session.ready).rejects.toThrow(/protocol 99/);
});

test("a change that crosses an edit on its way does not undo the edit", async () => {
  const { session, welcome, send, events } = connect();
  welcome(0);
  events.length = 0;
  const edit = session.setParamValue({ paramId: "gain", value: -6 });
  send(new Writer(ToPage.param).u32(gainId).f64(3), new Writer(ToPage.resolved).u32(1).f64(-6));
  await edit;
  expect([session.values.get(gainId), events]).toEqual([-6, []]);
});

test("a refused edit gives way to the plugin's latest value", async () => {
  const { session, welcome, send, events } = connect();
  welcome(0);
  const edit = session.setParamValue({ paramId: "gain", value: -6 });
  send(new Writer(ToPage.param).u32(gainId).f64(3), new Writer(ToPage.rejected).u32(1).text("no"));
  await expect(edit).rejects.toThrow("no");
  expect(events.at(-1)).toEqual(["param", { paramId: gainId, value: 3 }]);
});

test("a stream gives its latest frame once in an animation frame, and only while it has a listener", async () => {
  const callbacks: (() => void)[] = [];
  const { session, welcome, send, sent } = connect({
    clock: { requestFrame: (callback) => callbacks.push(callback), now: () => 0 },
  });
  const frames: number[][] = [];
  const stop = session.subscribeStream("scope", (frame) => frames.push([...frame]));
  welcome(0);
  for (const value of [1, 2, 3])
    send(new Writer(ToPage.frame).u32(0).bytes(new Uint8Array(Float32Array.of(value).buffer)));
  expect(callbacks).toHaveLength(1);
  callbacks[0]?.();
  expect(frames).toEqual([[3]]);
  stop();
  const messages = (await sent()).map(([type, fields]) => [type, fields.u32(), fields.u8()]);
  expect(messages).toEqual([
    [ToPlugin.subscribe, 0, 1],
    [ToPlugin.framesSeen, 0, 3],
    [ToPlugin.subscribe, 0, 0],
  ]);
});

/** A stream's subscribers on a display of 60 Hz that the test steps. */
function stream() {
  let callbacks: (() => void)[] = [];
  let timeMs = 0;
  const { session, welcome, send, sent } = connect({
    clock: { requestFrame: (callback) => callbacks.push(callback), now: () => timeMs },
  });
  welcome(0);
  return {
    subscribe(options?: StreamOptions) {
      const heard: unknown[] = [];
      const onStop = () => heard.push("stop");
      const end = session.subscribeStream("scope", ([value]) => heard.push(value), { ...options, onStop });
      return { heard, end };
    },
    /** One animation frame, after the plugin has sent this value, if any. */
    step(value?: number) {
      if (value !== undefined)
        send(new Writer(ToPage.frame).u32(0).bytes(new Uint8Array(Float32Array.of(value).buffer)));
      timeMs += 1000 / 60;
      const due = callbacks;
      callbacks = [];
      for (const callback of due) callback();
    },
    stop: () => send(new Writer(ToPage.streamStopped).u32(0)),
    isIdle: () => callbacks.length === 0,
    asked: async () =>
      (await sent())
        .filter(([type]) => type === ToPlugin.subscribe)
        .map(([, fields]) => [fields.u32(), fields.u8(), fields.u8(), fields.f64()].slice(1)),
  };
}

test("the plugin is asked for what the most demanding subscriber needs", async () => {
  const { subscribe, asked } = stream();
  subscribe({ changedOnly: true, rate: 10 });
  const faster = subscribe({ changedOnly: true, rate: 30 });
  subscribe().end();
  faster.end();
  expect(await asked()).toEqual([
    [1, 1, 10],
    [1, 1, 30],
    [1, 0, 0],
    [1, 1, 30],
    [1, 1, 10],
  ]);
  expect(() => subscribe({ rate: 0 })).toThrow("rate must be above 0");
});

test("each subscriber gets the frames that it asked for, whatever the others ask", () => {
  const { subscribe, step, isIdle } = stream();
  const [plain, changed, slow] = [subscribe(), subscribe({ changedOnly: true }), subscribe({ rate: 10 })];
  const values = Array.from({ length: 60 }, (_, frame) => frame >> 1);
  for (const value of values) step(value);
  for (let frame = 0; frame < 7; frame++) step();
  expect(plain.heard).toEqual(values);
  expect(changed.heard).toEqual([...new Set(values)]);
  // A second's worth, the first frame at once, and the last whenever it came.
  expect(slow.heard.length).toBeOneOf([11, 12]);
  expect(slow.heard.at(-1)).toBe(29);
  expect(isIdle()).toBe(true);
});

test("frames at a low rate are given as they come, with no animation frame, even after a burst", () => {
  const { subscribe, step, isIdle } = stream();
  const { heard } = subscribe({ rate: 20 });
  for (let burst = 0; burst < 8; burst++) step(0);
  const atOnce = Array.from({ length: 30 }, (_, value) => {
    step();
    step();
    const wasIdle = isIdle();
    step(value);
    return wasIdle && heard.at(-1) === value && isIdle();
  });
  expect(atOnce.slice(20)).toEqual(Array(10).fill(true));
});

test("a stop comes after the last frame, and the frame after it counts as changed", () => {
  const { subscribe, step, stop } = stream();
  const { heard } = subscribe({ changedOnly: true, rate: 20 });
  step(1);
  step(2);
  stop();
  for (const value of [2, 2, 2, 2]) step(value);
  expect(heard).toEqual([1, 2, "stop", 2]);
});

test("a burst of edits is cut into packets of at most 16 KiB", async () => {
  const { session, welcome, packets, sent } = connect();
  welcome(0);
  for (let i = 0; i < 5000; i++) void session.setParamValue({ paramId: "gain", value: i });
  expect(Math.max(...packets.map(({ length }) => length))).toBeLessThanOrEqual(16 << 10);
  expect(await sent()).toHaveLength(5000);
});

test("no message, however malformed, throws into the transport or ends the session", () => {
  const { session, welcome, send, receive, errors } = connect();
  welcome(0);
  const message = fc.tuple(fc.constantFrom(...Object.values(ToPage)), fc.uint8Array());
  fc.assert(
    fc.property(message, ([type, fields]) => {
      receive(fields);
      receive(Uint8Array.of(fields.length + 1, 0, 0, 0, type, ...fields));
      send(new Writer(ToPage.param).u32(gainId).f64(fields.length));
      return session.values.get(gainId) === fields.length;
    }),
    { seed: 1, numRuns: 500 },
  );
  expect(errors).not.toEqual([]);
});
