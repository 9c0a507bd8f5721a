import { buildFramework, type Library, libraries } from "../builder/framework.js";
import type { Requirement } from "../builder/requirements.js";
import { describeClap, describeVst3, type Sdk } from "../builder/sdks.js";
import { defaultTarget, type TargetName } from "../builder/targets.js";
import { findToolchain, findTools } from "../builder/toolchain.js";

export interface Finding {
  readonly requirement: Requirement;
  readonly state: "ok" | "missing" | "unknown";
  readonly detail: string;
}

function describeSdk({ version, licence, dir, caution }: Sdk): string {
  return [`${version}, ${licence}`, dir, ...(caution ? [caution] : [])].join("\n");
}

/** Looks for all that a build needs, in the same way as the build. */
export async function examine(target: TargetName, signal?: AbortSignal): Promise<Finding[]> {
  const findings = (await findTools(target)).map(
    ({ requirement, version }): Finding => ({
      requirement,
      state: version ? "ok" : "missing",
      detail: version ?? "",
    }),
  );
  const request = { targets: [], needs: [], step: "", refresh: true };
  const framework = findings.every(({ state }) => state === "ok")
    ? await buildFramework(await findToolchain({ target }), request, { signal })
    : undefined;

  for (const library of Object.keys(libraries) as Library[]) {
    // Only the plugin host reads audio files, and it runs on this machine.
    if (library === "HAS_SNDFILE" && target !== defaultTarget) continue;
    const requirement = libraries[library]();
    let detail = framework?.manifest.get(library);
    if (detail && library === "CLAP_DIR") detail = describeSdk(await describeClap(detail));
    if (detail && library === "VST3_DIR") detail = describeSdk(await describeVst3(detail));
    if (framework) findings.push({ requirement, state: detail ? "ok" : "missing", detail: detail ?? "" });
    else findings.push({ requirement, state: "unknown", detail: "checked once the tools above are there" });
  }
  return findings;
}
