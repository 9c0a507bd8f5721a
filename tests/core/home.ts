import { join } from "node:path";
import { vi } from "vitest";
import { cacheRoot } from "../../builder/cache.js";

/** Keeps presets in `home` until `vi.unstubAllEnvs`, and builds in the cache where they were. */
export function useHome(home: string): void {
  vi.stubEnv("TRIMPOT_CACHE_DIR", cacheRoot());
  vi.stubEnv("HOME", home);
  vi.stubEnv("XDG_DATA_HOME", join(home, "data"));
}
