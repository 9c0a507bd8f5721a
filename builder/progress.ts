import { errorStyle } from "../common/colors.js";

export interface Progress {
  /** What the build is doing, such as "Compiling the plugin". */
  step: string;
  done?: number;
  total?: number;
}

export interface BuildControl {
  /** Stops the compilers, and rejects the build. What was finished is kept for the next one. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** The compiler's warnings, when it has some and succeeds. */
  onWarning?: (text: string) => void;
}

export interface ProgressDisplay extends Required<Pick<BuildControl, "onProgress" | "onWarning">> {
  /** Removes the progress line. Call it before printing anything else. */
  clear(): void;
}

/** Shows progress on standard error: one changing line on a terminal, and a line for each step elsewhere. */
export function createProgressDisplay(): ProgressDisplay {
  const { stderr } = process;
  const live = stderr.isTTY && process.env.TERM !== "dumb";
  let shown: string | undefined;
  const clear = (): void => {
    if (live && shown) stderr.write("\r\x1b[K");
    shown = undefined;
  };
  return {
    clear,
    onProgress({ step, done, total }) {
      if (live) {
        const count = total ? ` ${done}/${total}` : "";
        stderr.write(`\r\x1b[K${errorStyle.cyan(`${step}…${count}`.slice(0, (stderr.columns || 80) - 1))}`);
      } else if (step !== shown) stderr.write(`${step}…\n`);
      shown = step;
    },
    onWarning(text) {
      clear();
      stderr.write(`${text}\n`);
    },
  };
}
