/**
 * What a fence in the manual promises, by the words that open it:
 *
 * - `ts`, `js`, `cjs`: runs to its end as a module of its own; `ts` also compiles.
 * - `ts compile`: compiles.
 * - `ts error`: does not compile, and the compiler says what the `text` fence after it holds.
 * - `sh run`: exits with 0; or, if a `text` fence comes next, with 0 or 1, and prints what that holds.
 * - `<language> file=name.ext`: is a file beside the page's later snippets; a `ts` one compiles.
 *
 * The word `services` after any of these leaves the snippet to `npm run test:services`. There it has the packages of
 * `spec/services` too, and the variables `DATABASE_URL` and `REDIS_SOCKET`.
 */
import { join } from 'node:path';
import { type Fence, fencesOf, PAGES, readPage } from './markdown.ts';

export interface Snippet {
  readonly line: number;
  readonly kind: 'module' | 'compile' | 'error' | 'shell';
  /** The snippet's file, among the `files` of its page. */
  readonly file: string;
  readonly folder: string;
  readonly expected?: string;
  readonly needsServices: boolean;
}

export interface Layout {
  readonly snippets: Snippet[];
  readonly files: Record<string, string>;
}

const KINDS: Record<string, Snippet['kind']> = {
  ts: 'module',
  js: 'module',
  cjs: 'module',
  'ts compile': 'compile',
  'ts error': 'error',
  'sh run': 'shell',
};
const SCRIPT = /^([cm]?[jt]sx?|typescript|javascript)$/;

const needsServices = ({ flags }: Fence) => flags.at(-1) === 'services';

/** Lays a page out as files under `home`. A snippet's folder holds exactly the files named above it. */
export function layOut(markdown: string, home: string): Layout {
  const fences = fencesOf(markdown);
  const layout: Layout = { snippets: [], files: {} };
  const named = new Map<string, Fence>();
  let folder = join(home, 'start');
  let isFolderCurrent = true;

  // Put off until it is needed, since a file may import one that the page shows after it.
  function openFolder(line: number) {
    if (isFolderCurrent) return;
    folder = join(home, String(line));
    isFolderCurrent = true;
    for (const [name, fence] of named) {
      const file = join(folder, name);
      layout.files[file] = fence.text;
      const isNew = !layout.snippets.some((snippet) => snippet.line === fence.line);
      if (isNew && fence.language === 'ts')
        layout.snippets.push({
          line: fence.line,
          kind: 'compile',
          file,
          folder,
          needsServices: needsServices(fence),
        });
    }
  }

  for (const [index, fence] of fences.entries()) {
    const { line, language, flags } = fence;
    const opening = [language, ...(needsServices(fence) ? flags.slice(0, -1) : flags)].join(' ');
    const name = /^\S+ file=(\S+)$/.exec(opening)?.[1];
    const kind = KINDS[opening];
    if (name) {
      if (named.has(name)) openFolder(line);
      named.set(name, fence);
      isFolderCurrent = false;
    } else if (kind) {
      openFolder(line);
      // The dot keeps it out of the patterns that a snippet hands to `loadModules`.
      const file = join(folder, `.line-${line}.${language}`);
      const next = fences[index + 1];
      layout.files[file] = fence.text;
      layout.snippets.push({
        line,
        kind,
        file,
        folder,
        expected: next?.language === 'text' ? next.text : undefined,
        needsServices: needsServices(fence),
      });
    } else if (flags.length > 0 || SCRIPT.test(language)) {
      throw new Error(`Line ${line}: a fence that opens with "${opening}" would go untested.`);
    }
  }
  openFolder(0);
  return layout;
}

/** Every page laid out under `home`, with only those snippets that need the services, or only the others. */
export function layOutManual(home: string, wanted: Pick<Snippet, 'needsServices'>) {
  return PAGES.map((page) => {
    const { files, snippets } = layOut(readPage(page), join(home, page));
    return { page, files, snippets: snippets.filter((each) => each.needsServices === wanted.needsServices) };
  });
}
