<script lang="ts">
import type { Plugin } from "trimpot/ui";
import type config from "../plugin.config.js";

const { gain, bypass }: Plugin<typeof config>["params"] = $props();
</script>

<main>
  <trimpot-knob param={gain}></trimpot-knob>
  <p>{$gain > 0 ? "Boosting" : "Not boosting"}</p>
  <label><input type="checkbox" bind:checked={$bypass} /> Bypass</label>
</main>

<style>
main {
  display: grid;
  place-items: center;
  padding: 24px;
  font-family: system-ui, sans-serif;
}
</style>
