// Makes the explorer one file: its page, with its style, its code and the layout library inside.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

// A browser hashes the text with its line ends made plain, so a checkout with CRLF must not change them.
const read = (file) => readFileSync(file, 'utf8').replaceAll('\r\n', '\n');
const hashOf = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

export async function buildExplorer(dir) {
  // esbuild writes only ASCII, which keeps its hash even if a shell recodes the command's output.
  const { outputFiles } = await build({
    entryPoints: ['lib/explorer/main.ts'],
    bundle: true,
    minify: true,
    legalComments: 'none',
    write: false,
  });
  // Graphlib is a part of dagre's own bundle, and has the same licence and holder.
  const notice = `/*! @dagrejs/dagre and @dagrejs/graphlib\n\n${read('node_modules/@dagrejs/dagre/LICENSE')}*/\n`;
  const script = notice + outputFiles[0].text;
  const style = read('lib/explorer/page.css');
  const parts = {
    '{{policy}}': `default-src 'none'; base-uri 'none'; form-action 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}`,
    '<!-- style -->': `<style>${style}</style>`,
    '<!-- script -->': `<script>${script}</script>`,
  };
  const page = Object.entries(parts).reduce(
    (text, [mark, part]) => text.replace(mark, () => part),
    read('lib/explorer/page.html'),
  );
  writeFileSync(join(dir, 'explorer.html'), page);
}
