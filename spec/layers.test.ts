import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { describe, expect, it } from 'vitest';

const FLOW = [
  'values',
  'errors',
  'needs',
  'definitions',
  'container',
  'plan',
  'runtime',
  'api',
  'inspect',
  'http',
  'load',
  'cli',
  'index.ts',
  'mini.ts',
];
const levelOf = (path) => FLOW.indexOf(path.split(sep)[0]);

const imports = readdirSync('lib', { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) =>
    [...readFileSync(join('lib', file), 'utf8').matchAll(/^(?:import|export|}).* from '(.+)';$/gm)].map(
      ([, from]) => ({ file, from }),
    ),
  );

describe('the source', () => {
  it('imports only from folders earlier in the flow', () => {
    const relative = imports.filter(({ from }) => from.startsWith('.'));
    expect(relative.length).toBeGreaterThan(100);
    expect(
      relative.filter(
        ({ file, from }) => levelOf(file) < 0 || levelOf(join(dirname(file), from)) > levelOf(file),
      ),
    ).toEqual([]);
  });

  it('keeps the core to its three dependencies', () => {
    const core = imports.filter(
      ({ file, from }) => levelOf(file) <= FLOW.indexOf('inspect') && !from.startsWith('.'),
    );
    expect(new Set(core.map(({ from }) => from))).toEqual(
      new Set(['valibot', 'fast-deep-equal', 'camelcase']),
    );
  });
});
