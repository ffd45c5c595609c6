import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { writePage } from '../edges/explorer/pages.ts';
import { remove, scratchFolder } from '../edges/package/run.ts';
import { launchChromium } from './chromium.ts';

const SMALL = 'shops.smallShop()';
const MODULAR = 'shops.largeShop(100, { modules: true })';

const folder = scratchFolder();
const urls = new Map();
let browser: Browser;
let page: Page;
let complaints: unknown[];

beforeAll(async () => {
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  remove(folder);
});

afterEach(async () => {
  await page.close();
  expect(complaints).toEqual([]);
});

/** Opens a container's page from a file. Whatever it logs, throws or requests fails the test. */
async function open(container, fragment = '', options = {}) {
  if (!urls.has(container)) urls.set(container, writePage(join(folder, String(urls.size)), container));
  const url = urls.get(container);
  complaints = [];
  page = await browser.newPage(options);
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.stack));
  page.on('request', (request) => request.url().startsWith(url) || complaints.push(request.url()));
  await page.goto(url + fragment);
}

const eventually = (read) => expect.poll(read, { timeout: 20_000 });
const region = (name) => page.getByRole('region', { name, exact: true });
const namesIn = async (name) => (await region(name).locator('.name').allTextContents()).sort();
const box = (name) => region('Map').locator('.box', { has: page.getByText(name, { exact: true }) });
const press = (name) => page.getByRole('button', { name, exact: true }).click();
const chosen = async () => (await page.locator('h2').allTextContents())[0];
const focused = () => page.evaluate(() => document.activeElement.textContent);

async function find(query) {
  await page.getByRole('searchbox').fill(query);
  return page.locator('#results .name').allTextContents();
}

describe('the overview', () => {
  it('shows every service of a small application, with its problems', async () => {
    await open(SMALL);
    expect(await namesIn('Map')).toHaveLength(11);
    expect(await page.locator('#map .arrow').count()).toBe(11);
    expect(await page.locator('#map .arrow.faulty').count()).toBe(1);
    expect(await region('Problems').innerText()).toMatch(
      /"newsletter" needs "mialer".*Did you mean "mailer"/s,
    );
    expect(await region('Unsure').innerText()).toContain('UNSURE "plugins"');
    expect(await box('plugins').getByRole('img', { name: 'unsure' }).count()).toBe(1);
    expect(await page.content()).not.toContain('never-in-the-page');
  });

  it('tells lifetimes apart by word and by shape', async () => {
    await open(SMALL);
    const lookOf = (element) => {
      const { borderRadius, clipPath, borderStyle } = getComputedStyle(element.querySelector('.shape'));
      return [element.querySelector('.note').textContent, borderRadius + clipPath + borderStyle];
    };
    const looks = await Promise.all(
      ['db', 'orders', 'receipt', 'user', 'mialer'].map((name) => box(name).evaluate(lookOf)),
    );
    expect(looks.map(([word]) => word)).toEqual([
      'singleton',
      'scoped',
      'transient',
      'scope input',
      'not defined',
    ]);
    expect(new Set(looks.map(([, shape]) => shape)).size).toBe(5);
  });

  it('folds and unfolds modules, and keeps them so while a service is chosen', async () => {
    await open(MODULAR);
    expect(await box('itemService').count()).toBe(0);
    await box('orders').click();
    expect(await box('orders').getAttribute('aria-expanded')).toBe('true');
    await box('itemService').click();
    await eventually(chosen).toBe('orders.itemService');
    await page.goBack();
    await eventually(() => box('itemService').count()).toBe(1);
    await box('orders').click();
    expect(await box('itemService').count()).toBe(0);
    await press('Unfold all');
    expect(await box('itemService').count()).toBe(5);
    await press('Fold all');
    expect(await box('itemService').count()).toBe(0);
  });

  it('marks all that a box is linked with, also where the arrow is left out', async () => {
    await open(MODULAR);
    await box('db').hover();
    expect((await page.locator('.box.linked .name').allTextContents()).sort().join(' ')).toBe(
      'accounts catalogue config logger orders pricing stock',
    );
    expect(await page.locator('#caption').textContent()).toContain('An arrow is left out');
  });

  it('zooms, and moves when it is dragged', async () => {
    await open(SMALL);
    const before = await box('db').boundingBox();
    for (const key of '+++') await page.keyboard.press(key);
    const zoomed = await box('db').boundingBox();
    expect(zoomed.width / before.width).toBeCloseTo(1.25 ** 3);
    await page.mouse.move(800, 70);
    await page.mouse.down();
    await page.mouse.move(700, 70, { steps: 4 });
    await page.mouse.up();
    expect((await box('db').boundingBox()).x).toBeCloseTo(zoomed.x - 100);
    await press('Fit');
    expect((await box('db').boundingBox()).width).toBeCloseTo(before.width);
  });

  it('opens for an empty container', async () => {
    await open('tenon.createContainer()');
    expect(await page.locator('aside').innerText()).toMatch(/0 services.*None were found/s);
  });

  it.each([
    ['light', 'rgb(255, 255, 255)'],
    ['dark', 'rgb(23, 27, 34)'],
  ])('follows a %s system', async (colorScheme, paper) => {
    await open(SMALL, '', { colorScheme });
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe(paper);
  });
});

describe('choosing a service', () => {
  it('is done by search: by name, the best first, or by tag, lifetime or problem', async () => {
    await open(SMALL);
    expect((await find('N')).slice(0, 2)).toEqual(['newsletter', 'config']);
    expect(await find('ler')).toEqual(['mailer', 'mialer']);
    expect(await find('outbound')).toEqual(['mailer']);
    expect(await find('scoped ord')).toEqual(['orders']);
    expect(await find('missing')).toEqual(['newsletter']);
    expect(await find('nowhere')).toEqual([]);
    expect(await page.getByRole('status').textContent()).toBe('0 services found');
  });

  it('shows what it needs, what needs it, and why it needs a scope', async () => {
    await open(SMALL);
    await box('receipt').click();
    await eventually(chosen).toBe('receipt');
    expect(new URL(page.url()).hash).toBe('#service=receipt');
    expect([await namesIn('Needs'), await namesIn('Needed by')]).toEqual([['orders'], ['checkout']]);
    expect(await page.locator('dl').innerText()).toContain('transient');
    expect(await region('Why it needs a scope').innerText()).toContain('receipt → orders → user');
    expect(await namesIn('Map')).toEqual(['checkout', 'orders', 'receipt', 'transaction', 'user']);
  });

  it('follows the fragment, and says so if that names nothing', async () => {
    await open(SMALL, '#service=mailer');
    expect(await page.locator('dl').innerText()).toMatch(/singleton.*outbound/s);
    expect(await region('Needed by').innerText()).toContain('lazy');
    expect(await region('Why it needs a scope').count()).toBe(0);
    await page.evaluate(() => location.assign('#service=newsletter'));
    await eventually(chosen).toBe('newsletter');
    expect(await region('Problems').innerText()).toContain('MISSING');
    await page.evaluate(() => location.assign('#service=%E0'));
    await eventually(() => page.locator('aside').innerText()).toContain('There is no service "%E0".');
  });

  it('leads back to its place in the overview', async () => {
    await open(MODULAR, '#service=stock.noteService');
    await press('Show in the overview');
    expect([await chosen(), await focused()]).toEqual([undefined, 'noteServicesingleton']);
  });

  it('works by keyboard alone, as does folding', async () => {
    await open(MODULAR);
    const keys = async (...names) => {
      for (const name of names) await page.keyboard.press(name);
    };
    await keys('/', ...'itemjob', 'ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowUp', 'Enter');
    await eventually(chosen).toBe('orders.itemJob');
    await keys('Tab', 'Tab', 'Enter');
    await eventually(chosen).toBe('orders.itemService');
    await keys('/', ...'db', 'Enter');
    await eventually(chosen).toBe('db');
    await keys('/', ...'db', 'Enter');
    expect(await page.locator('h2').isVisible()).toBe(true);
    await keys('/', 'x', 'Escape', 'Escape');
    await eventually(chosen).toBeUndefined();
    await keys('Tab', 'Enter');
    expect(await box('itemService').count()).toBe(1);
    await keys('Space');
    expect(await box('itemService').count()).toBe(0);
  });
});

describe.each([true, false])('2,000 services, with modules: %s', (modules) => {
  const LARGE = `shops.largeShop(2000, { modules: ${modules} })`;
  const placesOf = (elements) => elements.map((element) => element.getBoundingClientRect().toJSON());
  const overlap = (a, b) =>
    a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

  it('open on a few boxes, and all unfold with none on top of another', async () => {
    await open(LARGE);
    expect((await namesIn('Map')).length).toBeLessThan(60);
    await press('Unfold all');
    const places = await page.locator('a.box').evaluateAll(placesOf);
    expect(places.length).toBeGreaterThan(1900);
    expect(places.filter((a) => places.some((b) => overlap(a, b)))).toEqual([]);
  });

  it('list all that needs one service, and draw only some', async () => {
    await open(LARGE, '#service=user');
    const amount = Number(await region('Needed by').locator('.amount').textContent());
    expect(amount).toBeGreaterThan(400);
    expect(await namesIn('Map')).toContain(`${amount - 12} more`);
    await press(`Show all ${amount}`);
    expect(await namesIn('Needed by')).toHaveLength(amount);
  });
});

it('draws every service of a tangle of cycles', async () => {
  const define =
    "(_, i) => ['s' + i, tenon.asFunction(() => 1, { args: [i * 7, i * i, i + 1].map((n) => '#s' + (n % 30)) })]";
  await open(`tenon.createContainer(Object.fromEntries(Array.from({ length: 30 }, ${define})))`);
  expect(await namesIn('Map')).toHaveLength(30);
  for (let i = 0; i < 30; i++) {
    await page.evaluate((id) => location.assign(`#service=${id}`), `s${i}`);
    await page.locator(`[aria-current][title="s${i}"]`).waitFor();
  }
});

describe('text from the application', () => {
  const KEYS = [
    '</script><script>console.log(1)</script>',
    '<!--<script>',
    '<img src=x onerror=console.log(2)>',
    '"><b a=\'',
    '&amp; $& $` %41 #',
    '<!-- data -->',
    '__proto__',
    'constructor',
    'größe 注文 🧾',
  ];

  it('stays text in keys, tags, scopes, modules and messages', async () => {
    await open(`(() => {
      const keys = ${JSON.stringify(KEYS)};
      const define = (key) => [key, tenon.asFunction(() => 1, { lifetime: 'scoped', scope: key, tags: [key], args: [tenon.ref(key + '!')] })];
      const app = tenon.createContainer(Object.fromEntries(keys.map(define)));
      return tenon.compose(app, { [keys[2]]: tenon.createContainer({ a: tenon.asValue(1) }) });
    })()`);
    expect(await box(KEYS[2]).count()).toBe(2);
    for (const key of KEYS) {
      expect((await find(key))[0]).toBe(key);
      await page.keyboard.press('Enter');
      await eventually(chosen).toBe(key);
      await page.reload();
      expect(await chosen()).toBe(key);
      expect(await page.locator('dd').allTextContents()).toEqual([
        `scoped: one for each "${key}" scope`,
        'function',
        key,
      ]);
      expect(await region('Problems').innerText()).toContain(JSON.stringify(`${key}!`));
      expect(await page.locator('img, b, script').count()).toBe(2);
    }
  });

  it('is spelt out where it could not be seen', async () => {
    await open(
      String.raw`tenon.createContainer({ '': tenon.asValue(1), '\ud800\u202e\n': tenon.asValue(1) })`,
    );
    const spelt = String.raw`\ud800\u202e\n`;
    expect(await namesIn('Map')).toEqual(['""', spelt]);
    await box(spelt).click();
    await eventually(chosen).toBe(spelt);
  });
});

it('is forbidden the network by its own policy', async () => {
  const heard = [];
  const server = createServer((request, response) => response.end(String(heard.push(request.url))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    await open(SMALL);
    const url = `http://127.0.0.1:${server.address().port}/`;
    await expect(page.evaluate((to) => fetch(to, { mode: 'no-cors' }), url)).rejects.toThrow(
      'Failed to fetch',
    );
    await eventually(() => complaints.join()).toContain('Content Security Policy');
    expect(heard).toEqual([]);
  } finally {
    page.removeAllListeners('console');
    complaints = [];
    server.close();
  }
});
