import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { setUpStudio } from "./studio.js";

const studio = setUpStudio();
const home = "trimpot://editor/index.html";

const callback = "probe://signed-in?code=42";
const redirects: Record<string, string> = { "/sign-in": callback, "/bad": "/refused", "/good": "/form" };

/** A sign-in service on loopback. */
async function startService() {
  const paths: string[] = [];
  const server = createServer(({ url = "" }, response) => {
    paths.push(url);
    if (redirects[url]) response.writeHead(302, { Location: redirects[url] }).end();
    else response.writeHead(200, { "Content-Type": "text/html" }).end("<title>Sign in</title>");
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, paths };
}

test("a sign-in's redirect is caught, and answers the binding that waited for it", async () => {
  const { origin } = await startService();
  const { page } = await studio.openProbe("clap", { env: { PROBE_ORIGIN: origin } });
  await page.run("void (globalThis.signedIn = trimpot.invoke('signIn'))");
  await page.navigate(`${origin}/sign-in`);
  expect(await page.run("signedIn")).toBe(callback);
  expect(page.states).toEqual(["ready"]);
});

test("the editor hears each start and end, and what it refuses is neither fetched nor opened", async () => {
  const { origin, paths } = await startService();
  const { page, openedLinks } = await studio.openProbe("vst3", { env: { PROBE_ORIGIN: origin } });
  const heard = async (...steps: unknown[]) => {
    await expect.poll(() => page.navigations).toEqual(steps);
    page.navigations.length = 0;
  };
  await heard(`starting ${home}`, `loaded ${home}`);

  await page.run(`void open("${origin}/refused")`);
  await heard(`starting ${origin}/refused`);
  await page.navigate(`${origin}/bad`);
  await heard(`starting ${origin}/bad`, `starting ${origin}/refused`, expect.stringMatching(/^failed http/));
  await page.navigate(`${origin}/good`);
  await heard(`starting ${origin}/good`, `starting ${origin}/form`, `loaded ${origin}/form`);
  expect(paths).not.toContain("/refused");
  expect(openedLinks()).toEqual([]);
});
