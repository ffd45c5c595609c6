import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from './run.ts';

describe.each(['.', 'spec/ecosystem', 'spec/services', 'spec/tools/mutation'])(
  'the lockfile in %s',
  (folder) => {
    const read = (file: string) => JSON.parse(readFileSync(join(ROOT, folder, file), 'utf8'));
    const packages = Object.entries<{ name?: string; hasInstallScript?: true; optional?: true }>(
      read('package-lock.json').packages,
    );

    it('installs from any registry', () => {
      expect(packages.filter(([, entry]) => 'resolved' in entry)).toEqual([]);
    });

    it('has no install script that `allowScripts` does not decide on', () => {
      const { allowScripts = {} } = read('package.json');
      const scripted = packages
        .filter(([, { hasInstallScript, optional }]) => hasInstallScript && !optional)
        .map(([path, { name }]) => name ?? path.replace(/.*node_modules\//, ''));
      expect(scripted.filter((name) => !(name in allowScripts))).toEqual([]);
    });
  },
);
