import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { installed } from '../../support/programs.js';

export const executablePath = installed('chromium', 'chromium-browser', 'google-chrome');

const DISABLED_FEATURES = [
  // Each window would draw Chromium's own toolbar in a further process, and each page would get a new document host.
  'InitialWebUI WebUIReloadButton WebUIOmniboxPopup WebUIOmniboxAimPopup WebUIOmniboxFullPopup PreloadTopChromeWebUI',
  'RenderDocument SpareRendererForSitePerProcess',
  // This list replaces Playwright's. From that one: what asks other hosts, and what upsets its control of a page.
  'AimEnabled LensOverlay MediaRouter NetworkTimeServiceQuerying OptimizationHints PreconnectToSearch HttpsUpgrades',
  'HttpsFirstBalancedModeAutoEnable AvoidCorsURLLoaderRestartOnRedirect AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose PaintHolding',
].flatMap((line) => line.split(' '));

const args = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-gpu',
  '--disable-software-rasterizer',
  `--disable-features=${DISABLED_FEATURES.join()}`,
];

/** One Chromium for the file. Each tab fails its test if it asks another host, or if a page breaks its policy. */
export function sharedBrowser() {
  let browser;
  beforeAll(async () => {
    if (executablePath) browser = await chromium.launch({ executablePath, args });
  });
  afterAll(() => browser?.close());

  return async function openTab(baseURL, options = {}) {
    const context = await browser.newContext({ baseURL, ...options });
    const offences = [];
    await context.route(
      (url) => url.origin !== baseURL,
      (route) => {
        offences.push(route.request().url());
        return route.abort();
      },
    );
    const page = await context.newPage();
    page.on(
      'console',
      (message) => /Content.Security.Policy/i.test(message.text()) && offences.push(message.text()),
    );
    page.on('pageerror', (error) => offences.push(error.message));
    onTestFinished(async () => {
      await context.close();
      expect(offences).toEqual([]);
    });
    return page;
  };
}
