import { asFunction, asValue, createContainer, formatGraph, graph, ref, wrap } from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { brokenShop, needing } from './shop.ts';

const tree = (definitions: object) => formatGraph(graph(createContainer(definitions as never)));
const bare = (text: string) => text.replace(/ \[.*?\]/g, '').split('\n');

describe('the tree', () => {
  it('marks lifetimes, modules and problems, and prints a repeated subtree once', () => {
    expect(formatGraph(graph(brokenShop()), 'tree').split('\n')).toEqual([
      'checkout [scoped function]',
      '├─ billing.invoices [scoped function, module billing] ✗ MISSING',
      '│  ├─ billing.ledger [singleton function, private, module billing]',
      '│  │  └─ billing.db [singleton external, module billing]',
      '│  │     └─ db [singleton function]',
      '│  │        └─ config [singleton data]',
      '│  ├─ user [scope input]',
      '│  ├─ billing.number [transient function, module billing]',
      '│  └─ billing.taxes [not defined, module billing]',
      '├─ catalogue.products [singleton function, module catalogue]',
      '│  ├─ catalogue.db [singleton external, module catalogue]',
      '│  │  └─ db [singleton function] (see above)',
      '│  └─ lazy: catalogue.search [singleton function, module catalogue]',
      '│     └─ catalogue.products [singleton function, module catalogue] (see above)',
      '├─ mailer [singleton choice]',
      '│  ├─ config [singleton data]',
      '│  ├─ choice: mailer[smtp] [singleton class]',
      '│  └─ choice: mailer[fake] [singleton class]',
      '└─ tenant [scope input per tenant]',
      'report [singleton function] ✗ PRIVATE, CAPTIVE',
      '├─ user [scope input]',
      '└─ billing.ledger [singleton function, private, module billing] (see above)',
    ]);
  });

  it('names wraps, tags and the live object', () => {
    const app = createContainer({ a: asFunction((services) => services, { tags: ['api'] }) });
    expect(formatGraph(graph(wrap(app, 'a', (a) => a)))).toBe(
      'a [singleton function, wrapped, dynamic, tagged api] ? UNSURE',
    );
  });

  it('tells a warning from a problem', () => {
    const a = asFunction((all) => [all.b, Object.create(all)]);
    expect(bare(tree({ a }))).toEqual(['a ✗ MISSING ? UNSURE', '└─ b']);
  });

  it('shows a cycle that nothing leads to, and ends', () => {
    expect(bare(tree({ leaf: asValue(1), a: needing(['#b']), b: needing(['#a', '#leaf']) }))).toEqual([
      'a ✗ CYCLE',
      '└─ b',
      '   ├─ a ✗ CYCLE (see above)',
      '   └─ leaf',
    ]);
  });

  it('has a line for each edge, not for each path', () => {
    const layers = Array.from({ length: 19 }, (_, i) =>
      ['a', 'b'].map((side) => [side + i, needing(i < 18 ? [`#a${i + 1}`, `#b${i + 1}`] : [])]),
    );
    expect(bare(tree(Object.fromEntries(layers.flat())))).toHaveLength(2 + 18 * 4);
  });

  it('keeps terminal escapes and line breaks inert, wherever they are', () => {
    const key = '\x1b[2J\x9b31m\r\n└─ \u202e\u2028\x7f';
    const quoted = String.raw`"\u001b[2J\u009b31m\r\n└─ \u202e\u2028\u007f"`;
    expect(tree({ [key]: needing([ref('')], { lifetime: 'scoped', scope: key, tags: [key] }) })).toBe(
      `${quoted} [scoped function per ${quoted}, tagged ${quoted}] ✗ MISSING\n└─ "" [not defined]`,
    );
  });
});

describe('formatGraph', () => {
  it('draws a chain of 100,000 in every format, in text that grows in proportion', () => {
    const size = 100_000;
    const chain = Array.from({ length: size }, (_, i) => [
      `s${i}`,
      needing(i < size - 1 ? [`#s${i + 1}`] : []),
    ]);
    const drawn = graph(createContainer(Object.fromEntries(chain)));
    expect(drawn.edges).toHaveLength(size - 1);
    for (const format of ['tree', 'mermaid', 'dot'] as const) {
      const text = formatGraph(drawn, format);
      expect(text).toContain('s99999');
      expect(text.length).toBeLessThan(size * 150);
    }
    expect(bare(formatGraph(drawn)).slice(20, 22)).toEqual([`${'   '.repeat(19)}└─ s20 (see below)`, 's20']);
  });

  it('draws a graph that went through JSON and was filtered', () => {
    const { nodes, edges } = JSON.parse(JSON.stringify(graph(brokenShop())));
    const kept = nodes.filter(({ id }: { id: string }) => id === 'db' || id === 'config');
    expect(bare(formatGraph({ nodes: kept, edges }))).toEqual(['db', '└─ config']);
  });

  it.each([
    [createContainer(), 'tree', 'Pass it graph(container).'],
    [undefined, 'tree', 'but got undefined'],
    [{ nodes: [null], edges: [] }, 'dot', 'Pass it graph(container).'],
    [{ nodes: [], edges: [] }, 'mermiad', 'Did you mean "mermaid"?'],
    [{ nodes: [], edges: [] }, 'constructor', 'It takes tree, mermaid, dot.'],
    [{ nodes: [], edges: [] }, null, 'no format for null'],
  ])('refuses wrong arguments (%#)', (given, format, words) => {
    expect(() => formatGraph(given as never, format as never)).toThrow(
      expect.objectContaining({ code: 'DEFINITION', message: expect.stringContaining(words) }),
    );
  });
});
