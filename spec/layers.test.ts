import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';

/** A file imports only from its own folder, and from those before it. The last holds the two main entries. */
const FLOW = `
  values errors options schemas needs needs/inject
  types/public types/model types/check types/results
  reader/signature reader/body
  definitions/records definitions/kinds definitions container
  plan/graph plan/link plan/check plan/unsure plan/derive
  runtime/base runtime/scopes runtime/waiting runtime/resources runtime/ownership
  runtime/commit runtime/disposal runtime/engine runtime runtime/hosted
  api pool inspect/formats inspect modules
  explorer/model explorer/page explorer/map explorer/panel explorer
  http/shared http/node http/web http
  node/process/server node/process node/files node/config node cli .
`
  .trim()
  .split(/\s+/);
const levelOf = (path) => FLOW.indexOf(dirname(path).replaceAll(sep, '/'));

/** Every import, re-export and `import()`, of values or of types. */
const importsIn = (text) => ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);

const imports = readdirSync('lib', { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) => importsIn(readFileSync(join('lib', file), 'utf8')).map((from) => ({ file, from })));
const relative = imports.filter(({ from }) => from.startsWith('.'));

/** A circle for each import that closes one, as `a → b → a`. */
function circlesIn(edges) {
  const circles = [];
  const done = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) {
      for (const edge of edges)
        if (edge.file === file) visit(join(dirname(file), edge.from), [...trail, file]);
      done.add(file);
    }
  }
  for (const { file } of edges) visit(file, []);
  return [...new Set(circles)];
}

it('finds a circle that runs through imports of every form', () => {
  const sources = {
    'a.ts': "import type { B } from './b.ts';",
    'b.ts': "import {\n  type C,\n  c,\n} from './c.ts';",
    'c.ts': "export type * from './d.ts';",
    'd.ts': "export type E = import('./e.ts').E;",
    'e.ts': "import './a.ts'; // import './b.ts';",
    'outside.ts': "import './a.ts'; import './b.ts';",
  };
  const edges = Object.entries(sources).flatMap(([file, text]) =>
    importsIn(text).map((from) => ({ file, from })),
  );
  expect(circlesIn(edges)).toEqual(['a.ts → b.ts → c.ts → d.ts → e.ts → a.ts']);
});

describe('the source', () => {
  it('imports only from folders earlier in the flow', () => {
    expect(relative.length).toBeGreaterThan(100);
    expect(
      relative.filter(
        ({ file, from }) => levelOf(file) < 0 || levelOf(join(dirname(file), from)) > levelOf(file),
      ),
    ).toEqual([]);
  });

  it('has no circle of imports', () => {
    expect(circlesIn(relative)).toEqual([]);
  });

  it('keeps the core to its three dependencies', () => {
    const core = imports.filter(
      ({ file, from }) => levelOf(file) <= FLOW.indexOf('modules') && !from.startsWith('.'),
    );
    expect(new Set(core.map(({ from }) => from))).toEqual(
      new Set(['valibot', 'fast-deep-equal', 'camelcase']),
    );
  });
});
