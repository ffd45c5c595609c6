import { readFileSync } from 'node:fs';
import { formatGraph, graph } from 'tenon-di';
import { expect, it } from 'vitest';
import app from '../../../examples/express-orders/container.ts';

it("keeps the diagram in the order service's README that of its container", () => {
  const readme = readFileSync(
    new URL('../../../examples/express-orders/README.md', import.meta.url),
    'utf8',
  ).replaceAll('\r\n', '\n');
  const fences = Array.from(readme.matchAll(/^```mermaid\n(.*?)\n```$/gms), ([, source]) => source);
  const fix = 'Paste in: npx tsx lib/cli/main.ts graph examples/express-orders/container.ts --format mermaid';
  expect(fences, fix).toEqual([formatGraph(graph(app), 'mermaid')]);
});
