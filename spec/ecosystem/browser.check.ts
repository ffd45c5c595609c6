import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import express from 'express';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { useConsumer } from '../edges/package/consumer.ts';
import { succeed } from '../edges/package/run.ts';
import { launchChromium } from './chromium.ts';
import { tool } from './tools.ts';

const project = useConsumer('spec/ecosystem/fixtures/page');

describe("a minified Vite bundle in Chromium, under a policy without 'unsafe-eval'", () => {
  let server: Server;
  let browser: Browser;

  beforeAll(async () => {
    await succeed(project, [...tool('vite'), 'build']);
    server = express()
      .use((_req, res, next) => {
        res.set('Content-Security-Policy', "default-src 'self'");
        next();
      })
      .use(express.static(join(project, 'dist')))
      .listen(0, '127.0.0.1');
    await once(server, 'listening');
    browser = await launchChromium();
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  async function open(query: string): Promise<unknown> {
    const { port } = server.address() as AddressInfo;
    const page = await browser.newPage();
    const crashed = new Promise<never>((_, fail) => page.on('pageerror', fail));
    const shown = page.goto(`http://127.0.0.1:${port}/${query}`).then(() => page.textContent('output'));
    return JSON.parse(String(await Promise.race([shown, crashed])));
  }

  const served = { total: 90_300, closed: 300, isMinified: true };

  it('resolves a scoped service 300 times with no violation', async () => {
    expect(await open('')).toEqual({ ...served, violations: [] });
  });

  it('is reported once, and still works, when code generation is forced on', async () => {
    expect(await open('?codegen')).toEqual({ ...served, violations: ['eval'] });
  });
});
