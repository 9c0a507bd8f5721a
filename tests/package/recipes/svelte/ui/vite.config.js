import { svelte } from "@sveltejs/vite-plugin-svelte";

export default {
  plugins: [svelte({ configFile: false })],
  // A host that shows the page itself may serve it under any prefix.
  base: "./",
  build: { license: { fileName: "licenses.md" } },
};
