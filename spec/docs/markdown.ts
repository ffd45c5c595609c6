import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../edges/package/run.ts';

export interface Fence {
  readonly line: number;
  readonly language: string;
  /** The words after the language, such as `compile` or `file=app.ts`. */
  readonly flags: readonly string[];
  readonly text: string;
}

const FENCE = /^( *)(`{3,})([^`\n]*)\n(.*?)^ *\2`* *$/gms;

/** The pages of the manual, by their paths from the root. */
export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const readPage = (page: string, root = ROOT): string =>
  readFileSync(join(root, page), 'utf8').replaceAll('\r\n', '\n');

export function fencesOf(markdown: string): Fence[] {
  return [...markdown.matchAll(FENCE)].map(({ index, 1: indent = '', 3: info = '', 4: body = '' }) => {
    const [language = '', ...flags] = info.trim().split(/\s+/);
    const text = body.replace(new RegExp(`^${indent}`, 'gm'), '');
    return { line: markdown.slice(0, index).split('\n').length, language, flags, text };
  });
}

/** The targets of a page's links and images that lie in this repository. */
function relativeLinksOf(markdown: string): string[] {
  const prose = markdown.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)/gm)]
    .map(([, inline, defined]) => inline ?? defined ?? '')
    .filter((target) => !/^[a-z]+:/i.test(target));
}

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(markdown: string): string[] {
  return [...markdown.replace(FENCE, '').matchAll(/^#+ +(.*)$/gm)].map(([, heading = '']) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

/** The links in `markdown`, the text of `page`, that lead to no file or heading under `root`. */
export function brokenLinks(page: string, markdown: string, root = ROOT): string[] {
  return relativeLinksOf(markdown).filter((link) => {
    const [path, anchor] = decodeURI(link).split('#');
    const target = path ? join(dirname(page), path) : page;
    if (target.startsWith('..') || !existsSync(join(root, target))) return true;
    return !!anchor && target.endsWith('.md') && !anchorsOf(readPage(target, root)).includes(anchor);
  });
}
