import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../common/package.js";

const pages = readdirSync(packagePath("docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
const read = (path: string) => readFileSync(packagePath(path), "utf8");
const unindented = (text: string) => text.replace(/^[ \t]+/gm, "");
const prose = (page: string) => read(page).replace(/^ *```[\s\S]*?^ *```/gm, "");

function anchorsOf(page: string): string[] {
  return [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

describe.each(["README.md", ...pages])("%s", (page) => {
  test("shows only code that a test builds or runs", () => {
    const blocks = read(page).matchAll(
      /(?:<!-- from: (\S+) -->\n)? *```(?:tsx?|js|cpp|cmake|html|css)\n([\s\S]*?)```/g,
    );
    const strays = [...blocks].filter(
      ([, source, code]) => !source || !unindented(read(source)).includes(unindented(code)),
    );
    expect(strays.map(([block]) => block)).toEqual([]);
  });

  test("has no broken link", () => {
    const links = [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)];
    const broken = links.filter(([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(packagePath(target)) || (anchor && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test("the README lists every page", () => {
  expect(pages.filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
});
