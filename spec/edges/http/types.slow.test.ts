import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMPILERS, compile, ROOT } from '../../types/compiler.ts';

const file = join(ROOT, 'spec/edges/http/fixtures/types.ts');

/** A comment `// error: text` says that the next line has one error, whose message holds that text. */
const expected = readFileSync(file, 'utf8')
  .split('\n')
  .flatMap((text, index) => {
    const message = /^\s*\/\/ error: (.*)/.exec(text)?.[1];
    return message ? { file, line: index + 2, message: expect.stringContaining(message) } : [];
  });

it.each(COMPILERS)('%s infers handlers and providers, and rejects wrong ones', async (compiler) => {
  expect(await compile(compiler, 'spec/edges/http/fixtures')).toEqual(expected);
});
