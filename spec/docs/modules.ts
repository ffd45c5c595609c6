import { basename, dirname, join } from 'node:path';
import type { Plugin } from 'vitest/config';
import { ROOT } from '../edges/package/run.ts';
import { fencesOf, readPage } from './markdown.ts';

/** No such folder exists. Its place decides which packages a snippet can import. */
const FOLDER = join(ROOT, 'spec/services/manual');
const PREFIX = 'manual:';

/** Lets a test import the very text of the manual: `manual:transactions/pg.ts` is that page's fence `file=pg.ts`. */
export const manualModules = (): Plugin => ({
  name: 'manual',
  enforce: 'pre',
  resolveId(source, importer) {
    if (source.startsWith(PREFIX)) return join(FOLDER, source.slice(PREFIX.length));
    if (source.startsWith('./') && importer?.startsWith(FOLDER)) return join(dirname(importer), source);
    return source.startsWith(FOLDER) ? source : undefined;
  },
  load(id) {
    if (!id.startsWith(`${FOLDER}/`)) return undefined;
    const page = `docs/${basename(dirname(id))}.md`;
    const fence = fencesOf(readPage(page)).findLast(({ flags }) => flags.includes(`file=${basename(id)}`));
    if (!fence) throw new Error(`${page} has no fence with file=${basename(id)}.`);
    return fence.text;
  },
});
