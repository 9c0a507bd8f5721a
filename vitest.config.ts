import { defineConfig } from "vitest/config";
import { packageAliases } from "./common/package.js";
import { buildMs, patienceMs } from "./tests/support/patience.js";

const folders = "{tests,examples}";

export default defineConfig({
  resolve: {
    alias: Object.entries(packageAliases).map(([name, replacement]) => ({
      find: new RegExp(`^${name}$`),
      replacement,
    })),
  },
  test: {
    globalSetup: ["scripts/compile.js"],
    // Any test may be the first to need a build. A wait inside it gives up first, and says for what.
    testTimeout: buildMs + patienceMs,
    hookTimeout: buildMs + patienceMs,
    teardownTimeout: patienceMs,
    expect: { poll: { timeout: patienceMs, interval: 20 } },
    maxWorkers: 2,
    projects: [
      {
        extends: true,
        test: {
          name: "quick",
          include: [`${folders}/**/*.test.{ts,tsx}`],
          exclude: ["**/*.slow.test.*", "**/node_modules/**", "tests/package/releases/**"],
        },
      },
      {
        extends: true,
        test: { name: "slow", include: [`${folders}/**/*.slow.test.{ts,tsx}`] },
      },
    ],
  },
});
