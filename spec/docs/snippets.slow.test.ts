import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { remove, scratchFolder, writeFiles } from '../edges/package/run.ts';
import { layOut, layOutManual } from './snippets.ts';
import { createJudge, furnish } from './workshop.ts';

const fence = (opening: string, text: string) => `\`\`\`${opening}\n${text}\n\`\`\`\n`;

/** Pages with a wrong snippet, with what the judge must say about it. */
const WRONG: Record<string, [markdown: string, fault: string]> = {
  'a type error': [fence('ts', "const n: number = '';"), 'does not compile'],
  'a type error in a file': [fence('ts file=a.ts', "export const n: number = '';"), 'does not compile'],
  'an export that cannot be declared': [
    fence('ts file=a.ts', 'interface A { a: 1 }\nexport const a = (a: A) => a;') +
      fence('ts', "import { a } from './a.ts';\nexport const b = [a];"),
    'cannot be named',
  ],
  'a throw': [fence('js', "throw new Error('no');"), 'ended with 1'],
  'a file that is only named later': [
    fence('js', "import './a.js';") + fence('js file=a.js', ''),
    'ended with 1',
  ],
  'an error that compiles': [fence('ts error', 'export {};'), 'It compiles'],
  'another error than the one shown': [
    fence('ts error', 'nothing;') + fence('text', 'other'),
    'The page shows',
  ],
  'a failing command': [fence('sh run', 'false\ntrue'), 'ended with 1'],
  'other output than the one shown': [fence('sh run', 'echo one') + fence('text', 'two'), 'The page shows'],
};

const home = scratchFolder();
const pages = layOutManual(home, { needsServices: false });
const wrong = Object.entries(WRONG).map(([name, [markdown, fault]], index) => ({
  name,
  fault,
  ...layOut(markdown, join(home, `wrong-${index}`)),
}));
let faultOf: ReturnType<typeof createJudge>;

beforeAll(() => {
  const layouts = [...pages, ...wrong];
  furnish(home);
  for (const { files } of layouts) writeFiles('', files);
  faultOf = createJudge(
    home,
    layouts.flatMap(({ snippets }) => snippets),
  );
});
afterAll(() => remove(home));

for (const { page, snippets } of pages) {
  for (const snippet of snippets) {
    it(`${page}:${snippet.line} does what the page says`, async () => {
      const fault = await faultOf(snippet);
      expect(fault, fault).toBeUndefined();
    });
  }
}

describe('the snippet test', () => {
  it.each(wrong)('notices $name', async ({ snippets, fault }) => {
    expect((await Promise.all(snippets.map(faultOf))).join()).toContain(fault);
  });

  it.each(['typescript', 'ts complie', 'sh runs', 'sh services'])(
    'refuses a fence that opens with "%s"',
    (opening) => {
      expect(() => layOut(fence(opening, ''), home)).toThrow('would go untested');
    },
  );
});
