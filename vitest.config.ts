import { defineConfig } from "vitest/config";
import { packageAliases } from "./common/package.js";

const minutes = 60_000;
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
    // A test may be the first to need a build, or wait for another test's.
    testTimeout: 5 * minutes,
    hookTimeout: 10 * minutes,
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
        test: { name: "slow", testTimeout: 10 * minutes, include: [`${folders}/**/*.slow.test.{ts,tsx}`] },
      },
    ],
  },
});
