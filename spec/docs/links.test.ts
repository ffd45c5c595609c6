import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../package/run.ts';
import { anchorsOf, PAGES, readPage, relativeLinksOf } from './markdown.ts';

function isBroken(page: string, link: string): boolean {
  const [path, anchor] = decodeURI(link).split('#');
  const target = path ? join(dirname(page), path) : page;
  if (target.startsWith('..') || !existsSync(join(ROOT, target))) return true;
  return !!anchor && target.endsWith('.md') && !anchorsOf(readPage(target)).includes(anchor);
}

const brokenLinks = (page: string, markdown: string) =>
  relativeLinksOf(markdown).filter((link) => isBroken(page, link));

it.each(PAGES)('%s links only to files and headings that exist', (page) => {
  expect(brokenLinks(page, readPage(page))).toEqual([]);
});

it('notices a missing file and a missing heading', () => {
  const markdown =
    '[a](../LICENSE) [b](nowhere.md) [c](../README.md#nowhere) [d](https://example.com) `[e](f)`';
  expect(brokenLinks('docs/any.md', markdown)).toEqual(['nowhere.md', '../README.md#nowhere']);
});
