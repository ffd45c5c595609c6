import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { COMPILERS, compile, type Diagnostic, ROOT } from './compiler.ts';

const FIXTURES = join(ROOT, 'spec/types/fixtures');

const BEHAVIOURS = {
  'create.ts': 'reports wrong wiring in createContainer as a sentence at the offending key',
  'changes.ts': 'checks register, override and createChild against what is there',
  'commit.ts': 'takes a commit step only on a scoped service that has the method',
  'composition.ts': 'prefixes, hides and fills in compose and merge',
  'declared.ts': 'checks each definition against the declared services',
  'declared-uses.ts':
    'takes a declared container, or the one that asContainer gives, wherever it takes another',
  'defaults.ts': 'keeps every check through withDefaults and provides',
  'hono.ts': 'gives a Hono route the same types with handle as without',
  'hosted.ts': 'gives a handler the inputs of its scope, and checks a task as a singleton',
  'inferring.ts':
    'gives a factory or a wrapper the services that it may take, and shows both types of a mismatch',
  'strict.ts': 'excuses a lone parameter in a strict container only for a service of its very type',
  'loaders.ts': 'gives the as option an unknown export, which asClass and asFunction take',
  'mini.ts': 'checks a container from tenon-di/mini as any other',
  'pools.ts': 'gives a pool the type of its key, and the inputs of its name',
  'requests.ts': 'gives a named request scope the inputs of its name, and those that name no scope',
  'scopes.ts': 'gives a scope exactly the inputs of its name',
  'services.ts': 'infers the service of every kind of definition',
  'sound.ts': 'accepts right wiring in every style',
  'transactions.ts': 'gives a transaction the type that it uses, and checks it as a scoped function',
  'unnamed.ts': 'switches off only the checks that unknown definitions make impossible',
};

/** A comment `// error: text` says that the next line has one error, whose message holds that text. */
const expectedIn = (file: string) =>
  readFileSync(file, 'utf8')
    .split('\n')
    .flatMap((text, index) => {
      const message = /^\s*\/\/ error: (.*)/.exec(text)?.[1];
      return message ? { file, line: index + 2, message: expect.stringContaining(message) } : [];
    });

it('has a test for every fixture', () => {
  expect(readdirSync(FIXTURES).sort()).toEqual([...Object.keys(BEHAVIOURS), 'shop.ts'].sort());
});

describe.each(COMPILERS)('%s', (compiler) => {
  let reported: Diagnostic[];

  beforeAll(async () => {
    reported = await compile(compiler, 'spec/types');
  }, 180_000);

  it.each(Object.entries(BEHAVIOURS))('%s: %s', (name) => {
    const file = join(FIXTURES, name);
    expect(reported.filter((each) => each.file === file)).toEqual(expectedIn(file));
  });

  it('finds no error anywhere else', () => {
    const files = Object.keys(BEHAVIOURS).map((name) => join(FIXTURES, name));
    expect(reported.filter(({ file }) => !files.includes(file))).toEqual([]);
  });
});
