import axe from "axe-core";
import type { Frame, Page } from "playwright-core";

/** What axe-core, with all its default rules, finds wrong in one document. */
export async function violationsIn(target: Page | Frame): Promise<string[]> {
  await target.evaluate(axe.source);
  const { violations } = await target.evaluate<axe.AxeResults>("axe.run({ iframes: false })");
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`),
  );
}
