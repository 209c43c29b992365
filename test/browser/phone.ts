import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const path = process.env.CHROMIUM_PATH || onPath.find((each) => existsSync(each));
  if (!path) throw new Error('Put Chromium on PATH, or set CHROMIUM_PATH.');
  return path;
}

export let browser = null;
beforeAll(async () => {
  // Playwright already turns off Chromium's background networking, updates and sync.
  const args = ['--disable-gpu', '--disable-quic'];
  browser = await chromium.launch({ executablePath: findChromium(), args });
});
afterAll(() => browser?.close());

/** A small phone at the address. The test fails if a script throws or the page breaks its CSP. */
export async function newPhone(url, options = {}) {
  const viewport = { width: 360, height: 640 };
  const context = await browser.newContext({
    viewport,
    isMobile: true,
    hasTouch: true,
    ...options,
  });
  const page = await context.newPage();
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => /Content.Security/i.test(line.text()) && faults.push(line.text()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return {
    page,
    context,
    press: (name) => page.getByRole('button', { name, exact: true }).tap(),
    follow: (name) => page.getByRole('link', { name }).tap(),
    lockers: () => page.locator('.lockers b').allTextContents(),
    /** Waits for the words, and keeps a picture if it is given a name for one. */
    async shows(words, picture?) {
      await page.locator('main, #connection').getByText(words).first().waitFor();
      if (!picture) return;
      await page.screenshot({ path: join('screenshots', `${picture}.png`) });
      const width = await page.evaluate(() => document.documentElement.scrollWidth);
      expect(width).toBeLessThanOrEqual(viewport.width);
      for (const button of await page.getByRole('button').all()) {
        const { y, height } = await button.boundingBox();
        expect(y + height, 'the foot of a button').toBeLessThanOrEqual(viewport.height);
      }
    },
  };
}
