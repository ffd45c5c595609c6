import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from './run.ts';

it.each(['package-lock.json', 'spec/ecosystem/package-lock.json', 'spec/mutation/package-lock.json'])(
  '%s installs from any registry',
  (file) => {
    const { packages } = JSON.parse(readFileSync(join(ROOT, file), 'utf8')) as {
      packages: Record<string, object>;
    };
    expect(Object.entries(packages).filter(([, entry]) => 'resolved' in entry)).toEqual([]);
  },
);
