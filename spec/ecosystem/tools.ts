import { join } from 'node:path';
import { ROOT } from '../edges/package/run.ts';

export const TOOLS = 'spec/ecosystem/node_modules';

/** The command that runs one of this folder's tools. */
export const tool = (name: string): string[] => [process.execPath, join(ROOT, TOOLS, '.bin', name)];

export const NODES = [
  { name: 'Node 20.0', node: join(ROOT, TOOLS, 'node-oldest/bin/node') },
  { name: 'this Node', node: process.execPath },
  { name: 'the newest Node', node: join(ROOT, TOOLS, 'node-newest/bin/node') },
];
