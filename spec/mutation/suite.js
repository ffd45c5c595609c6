import { resolve } from 'node:path';
import { format } from 'node:util';
import camelcase from 'camelcase';
import { expect, expectTypeOf, vi } from 'vitest';
import { createLoader } from './modules.js';

const PATIENCE_MS = 4000;

/** What must run when the current test ends, latest first. */
let cleanUps = [];
const onTestFinished = (cleanUp) => void cleanUps.unshift(cleanUp);

// Vitest's own works only inside one of its workers.
function stubEnv(name, value) {
  const set = (text) =>
    text === undefined ? delete process.env[name] : Reflect.set(process.env, name, text);
  const before = process.env[name];
  onTestFinished(() => set(before));
  set(value);
}

/** Loads a project's test files afresh, each when it is first asked for, and gives the tests of a file by id. */
export function openProject({ name, aliases }) {
  const files = new Map();
  let tests;
  let titles;
  let hooks;

  const describe = withEach((title, body) => {
    titles.push(title);
    body();
    titles.pop();
  });
  const it = withEach((title, body) => {
    let id = [...titles, title].join(' > ');
    while (tests.has(id)) id += ' (again)';
    const after = hooks;
    tests.set(id, (context) => {
      after.forEach((hook) => void context.onTestFinished(hook));
      return body(context);
    });
  });
  const afterEach = (hook) => hooks.push(hook);
  const load = createLoader(aliases, {
    camelcase,
    vitest: {
      describe,
      it,
      afterEach,
      expect,
      expectTypeOf,
      onTestFinished,
      vi: { ...vi, stubEnv, unstubAllEnvs() {} },
    },
  });

  return (file) => {
    if (!files.has(file)) {
      [tests, titles, hooks] = [new Map(), [name, file], []];
      load(resolve(file));
      files.set(file, tests);
    }
    return files.get(file);
  };
}

function withEach(declare) {
  const each = (rows) => (title, body) => {
    for (const row of rows) {
      const args = rows.every(Array.isArray) ? row : [row];
      declare(format(title, ...args.slice(0, title.split('%').length - 1)), () => body(...args));
    }
  };
  return Object.assign(declare, { each });
}

/** As under Vitest, a test also fails by never ending, or by an error that nobody handles. */
export async function runTest(body) {
  const { promise: failed, reject: fail } = rejectable();
  const timer = setTimeout(() => fail(new Error('The test did not end.')), PATIENCE_MS);
  cleanUps = [];
  const run = async () => {
    await body({ onTestFinished });
  };
  const settled = () => new Promise((resolve) => setImmediate(resolve));
  process.on('unhandledRejection', fail).on('uncaughtException', fail);
  try {
    await Promise.race([failed, run().finally(settled)]);
  } finally {
    clearTimeout(timer);
    for (const cleanUp of cleanUps) await cleanUp();
    // A test that failed has not put back what it replaced.
    vi.restoreAllMocks().unstubAllGlobals();
    process.off('unhandledRejection', fail).off('uncaughtException', fail);
  }
}

function rejectable() {
  let reject;
  const promise = new Promise((_, rejectPromise) => {
    reject = rejectPromise;
  });
  return { promise, reject };
}
