import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createContainer, resolve, TenonError } from 'tenon-di';
import { loadConfig } from 'tenon-di/node';
import { onTestFinished } from 'vitest';

export type Files = Record<string, string | Uint8Array | object>;

/** Writes a folder that lasts for one test. An object is written as JSON, one key a line. */
export function folder(files: Files): string {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'tenon-load-')));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    const isRaw = typeof content === 'string' || content instanceof Uint8Array;
    writeFileSync(join(root, name), isRaw ? content : JSON.stringify(content, null, 2));
  }
  return root;
}

/** A CommonJS class that remembers what it was given. */
export const PROBE = `module.exports = class Probe {
  constructor(...args) { this.args = args; this.seen = []; }
  note(...args) { this.seen.push(args); }
};`;

export interface Probe {
  args: unknown[];
  seen: unknown[][];
}

/** Loads `services.json`, or the named files, from a folder that also has `Probe.js`. */
export const load = (files: Files, names: string | string[] = 'services.json') =>
  loadConfig(names, { root: folder({ 'Probe.js': PROBE, ...files }) });

export const probing = (constructorArgs: unknown[], properties?: object) => ({
  properties,
  services: { probe: { path: './Probe', constructorArgs } },
});

export async function argsOf(files: Files, names?: string | string[]): Promise<unknown[]> {
  return (resolve(createContainer(await load(files, names)), 'probe') as Probe).args;
}

export async function failureOf(run: Promise<unknown> | (() => unknown), code = 'LOAD'): Promise<TenonError> {
  try {
    await (typeof run === 'function' ? run() : run);
  } catch (error) {
    if (error instanceof TenonError && error.code === code) return error;
    throw error;
  }
  throw new Error(`Expected ${code}, but nothing was thrown.`);
}

export const messageOf = async (run: Promise<unknown> | (() => unknown), code?: string): Promise<string> =>
  (await failureOf(run, code)).message;
