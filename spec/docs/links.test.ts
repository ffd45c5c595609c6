import { expect, it } from 'vitest';
import { brokenLinks, PAGES, readPage } from './markdown.ts';

it.each(PAGES)('%s links only to files and headings that exist', (page) => {
  expect(brokenLinks(page, readPage(page))).toEqual([]);
});

it('notices a missing file and a missing heading', () => {
  const markdown =
    '[a](../LICENSE) [b](nowhere.md) [c](../README.md#nowhere) [d](https://example.com) `[e](f)`';
  expect(brokenLinks('docs/any.md', markdown)).toEqual(['nowhere.md', '../README.md#nowhere']);
});
