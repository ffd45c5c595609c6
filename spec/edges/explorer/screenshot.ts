// Remakes docs/explorer.png. It needs a build, Chromium and the tools of spec/ecosystem: npm run screenshot
import { join } from 'node:path';
import { launchChromium } from '../../ecosystem/chromium.ts';
import { ROOT, remove, scratchFolder } from '../package/run.ts';
import { writePage } from './pages.ts';

const folder = scratchFolder();
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 640 } });
  await page.goto(writePage(folder, 'shops.largeShop(100, { modules: false })'));
  await page.screenshot({ path: join(ROOT, 'docs/explorer.png') });
} finally {
  await browser.close();
  remove(folder);
}
