import fc from 'fast-check';
import { asFunction, asValue, compose, createContainer, formatGraph, graph, ref } from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { byGraphviz, byMermaid } from './renderers.ts';
import { brokenShop, needing } from './shop.ts';

const AWKWARD = [
  'say "hi"',
  "it's",
  'back\\slash',
  'ends\\',
  '\\N \\G \\l \\n',
  '[a](b){c}|d|',
  '"] --> x["',
  'two\nlines',
  '<b>bold</b><br>',
  '<img src=x>',
  '&amp; &#35; &',
  '`code`',
  '**a** _b_ ~~c~~',
  '1. first',
  '- item',
  '# title',
  '%% note',
  '%%{init: {"theme": "dark"}}%%',
  '#',
  '#35;',
  '#quot;',
  'end',
  'subgraph',
  'direction TB',
  'style a fill:#f00;',
  'classDef a b:#c;',
  'fa:fa-user',
  '$$x$$',
  'a;b',
  'a:::b',
  'a@{ shape: cloud }',
  '---',
  'a -> b',
  '// c',
  '/* c */',
  'ﬂ°°35¶ß',
  'größe 注文 🧾',
  '__proto__',
];

const valuesAt = (keys: string[]) =>
  createContainer(Object.fromEntries(keys.map((key) => [key, asValue(1)])));

describe.each([
  ['dot', byGraphviz],
  ['mermaid', byMermaid],
] as const)('%s, in its real renderer', (format, render) => {
  const draw = async (container: Parameters<typeof graph>[0]) =>
    render(formatGraph(graph(container), format));
  const namesIn = async (keys: string[]) =>
    (await draw(valuesAt(keys))).labels.map((label) => label.replace(/\n?singleton value$/, '')).sort();

  it('says in words what each node is, and draws modules and every edge', async () => {
    const { labels, modules, arrows } = await draw(brokenShop());
    expect(labels).toEqual(
      expect.arrayContaining([
        'db\nsingleton function',
        'checkout\nscoped function',
        'billing.number\ntransient function',
        'user\nscope input',
        'billing.taxes\nnot defined',
        'report\nsingleton function\n✗ PRIVATE, CAPTIVE',
      ]),
    );
    expect(modules.sort()).toEqual(['module billing', 'module catalogue']);
    expect([labels.length, arrows]).toEqual([17, 20]);
  });

  it('gives singletons, scoped services, transients, inputs and missing names a shape each', () => {
    const lines = formatGraph(graph(brokenShop()), format).split('\n');
    const shapeOf = (id: string) =>
      lines
        .find((line) => line.includes(`"${id}`))
        ?.match(format === 'dot' ? /shape=(\w+)/ : /n\d+(.+?)"/)?.[1];
    const shapes = ['db', 'checkout', 'billing.number', 'user', 'billing.taxes'].map(shapeOf);
    expect(new Set(shapes.filter(Boolean)).size).toBe(5);
  });

  it('marks a warning in words, and with an outline of its own', async () => {
    const app = createContainer({ plugins: asFunction((all) => Object.create(all)) });
    expect((await draw(app)).labels).toEqual(['plugins\nsingleton function, dynamic\n? UNSURE']);
    expect(formatGraph(graph(app), format)).toContain('#d97706');
  });

  it('shows each key as the text that it is', async () => {
    expect(await namesIn([...AWKWARD, ''])).toEqual([...AWKWARD, ''].sort());
  });

  it('shows random keys as the text that they are', async () => {
    const piece = fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ minLength: 1, maxLength: 4 }));
    const key = fc.array(piece, { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join(''));
    const keys = [...new Set(fc.sample(key, { seed: 4, numRuns: 80 }))];
    expect(await namesIn(keys)).toEqual(keys.sort());
  });

  it('spells out control characters, and clips a huge key', async () => {
    expect(await namesIn(['\0\x1b[31m\r\t\x85', '\ud800\uffff\u202e', '&'.repeat(20_000)])).toEqual([
      `${'&'.repeat(500)}…`,
      String.raw`\u0000\u001b[31m\u000d\u0009\u0085`,
      String.raw`\ud800\uffff\u202e`,
    ]);
  });

  it('treats namespaces, scope names and tags as text too', async () => {
    const text = '"]\\ <i>`end` %% #1;';
    const module = createContainer({
      a: needing([ref('a')], { lifetime: 'scoped', scope: text, tags: [text] }),
    });
    expect(await draw(compose(createContainer(), { [text]: module }))).toMatchObject({
      labels: [`${text}.a\nscoped function per ${text}, tagged ${text}\n✗ CYCLE`],
      modules: [`module ${text}`],
    });
  });

  it('draws an empty container', async () => {
    expect(await draw(createContainer())).toEqual({ labels: [], modules: [], arrows: 0 });
  });
});
