import { useSyncExternalStore } from "react";
import { createRoot } from "react-dom/client";
import { connect, type KnobElement, type Store } from "trimpot/ui";
import config from "../plugin.config.js";

declare module "react" {
  namespace JSX {
    interface IntrinsicElements {
      "trimpot-knob": Pick<KnobElement, "param"> & { label?: string };
    }
  }
}

const { params } = await connect(config);

function useStore<Value>(store: Store<Value>): Value {
  return useSyncExternalStore(store.subscribe, store.get);
}

function Editor() {
  const gain = useStore(params.gain);
  const isBypassed = useStore(params.bypass);
  return (
    <main>
      <trimpot-knob param={params.gain} />
      <p>{gain > 0 ? "Boosting" : "Not boosting"}</p>
      <button type="button" onClick={() => params.bypass.set(!isBypassed)}>
        {isBypassed ? "Bypassed" : "Active"}
      </button>
    </main>
  );
}

createRoot(document.body.appendChild(document.createElement("div"))).render(<Editor />);
