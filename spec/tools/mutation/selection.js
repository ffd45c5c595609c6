// The tests that mutants are tried against: those that run in the process and are quick.
import { globSync } from 'tinyglobby';
import { ENTRIES } from '../build/entries.js';

const find = (patterns, ignore) =>
  globSync(
    patterns.map((pattern) => `spec/${pattern}.test.ts`),
    { ignore },
  ).sort();

const behaviour = find(
  ['behaviour/**/*'],
  // The runner loads files as CommonJS, which has no top-level await.
  ['**/*.slow.test.ts', '**/names.test.ts', '**/minified.test.ts'],
);
const others = find([
  'edges/inspection/graph',
  'edges/application/run',
  'compat/{mini,thenables}',
  'model/regressions',
]);

const entry = Object.fromEntries(ENTRIES.map(({ specifier, source }) => [specifier, source]));

/** As in spec/vitest.config.ts, the behaviour tests run again with every service compiled at its first use. */
export const projects = [
  { name: 'default', files: [...find(['reader/read']), ...behaviour, ...others], aliases: entry },
  { name: 'compiled', files: behaviour, aliases: { ...entry, './heat.ts': 'spec/support/hot-at-once.ts' } },
];

/** Tests of size, which would take up most of a run. */
export const SLOW =
  /100,000|vast number|very long chain|stays flat|LIMIT in shared parts|cyclic, deep or wide/;
