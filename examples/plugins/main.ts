// FORMAT=json SINK=stderr npx tsx examples/plugins/main.ts
import { resolve, start } from 'tenon-di';
import app from './container.ts';

await start(app);

resolve(app, 'reporter').report([
  { product: 'chisel', sold: 3 },
  { product: 'mallet', sold: 1 },
]);
