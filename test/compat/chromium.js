import { findChromium } from '../../scripts/find-chromium.js';

export const PLAYWRIGHT = ['vitest@4', '@vitest/browser-playwright@4', 'playwright'];

export const launchOptions = () => ({
  executablePath: findChromium(),
  args: ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'],
});

/** The options that make `vitest` run its fixtures in Chromium. */
export function inChromium(config = {}) {
  const browser = { enabled: true, headless: true, screenshotFailures: false, instances: [{ browser: 'chromium' }] };
  const extra = `import { playwright } from '@vitest/browser-playwright';
    test.browser.provider = playwright(${JSON.stringify({ launchOptions: launchOptions() })});`;
  return { config: { ...config, browser }, extra };
}
