/** What the compiler must accept and refuse. Nothing runs this file. */
import { definePlugin, param } from "trimpot";
import { connect, knob, meter, select, toggle } from "trimpot/ui";
import { expectTypeOf } from "vitest";
import config from "./config.js";

const { params, streams, calls, events, uiState } = await connect(config);

expectTypeOf(params.gain.value).toEqualTypeOf<number>();
expectTypeOf(params.bypass.value).toEqualTypeOf<boolean>();
expectTypeOf(params.mode.value).toEqualTypeOf<"Low" | "Band" | "High">();
expectTypeOf(calls.echo).returns.resolves.toEqualTypeOf<{ path: string; frames: number }>();
expectTypeOf(uiState("tab", "main").get()).toEqualTypeOf<string>();
expectTypeOf(uiState("open", false).get()).toEqualTypeOf<boolean>();
streams.spectrum.subscribe((frame) => expectTypeOf(frame).toEqualTypeOf<Float32Array>());
events.progress.subscribe((detail) => expectTypeOf(detail).toEqualTypeOf<{ done: boolean }>());

/** Svelte's store contract, as its documentation gives it. */
interface SvelteStore<T> {
  subscribe(this: void, run: (value: T) => void): () => void;
  set(this: void, value: T): void;
}
expectTypeOf(params.gain).toExtend<SvelteStore<number>>();

// @ts-expect-error: no such parameter
knob(params.gian);
// @ts-expect-error: no such stream
meter(streams.level);
// @ts-expect-error: no such choice
params.mode.set("Notch");
// @ts-expect-error: a number is not a choice
params.mode.set(1);
// @ts-expect-error: text is not a number
params.gain.set("-6");
// @ts-expect-error: a toggle needs a bool
toggle(params.gain);
// @ts-expect-error: a select needs choices
select(params.gain);
// @ts-expect-error: an argument is missing
calls.echo({ path: "a.wav" });
// @ts-expect-error: this call takes none
calls.refuse({ path: "a.wav" });
// @ts-expect-error: no such event
events.done.subscribe(() => {});

const instrument = await connect(
  definePlugin({
    id: "dev.trimpot.instrument",
    name: "Instrument",
    vendor: "Trimpot",
    version: "1.0.0",
    kind: "instrument",
    params: { level: param.float({ name: "Level", min: 0, max: 1, default: 1 }) },
  }),
);
knob(instrument.params.level);
// @ts-expect-error: only effects have a bypass
toggle(instrument.params.bypass);
// @ts-expect-error: it declares no streams
meter(instrument.streams.levels);
