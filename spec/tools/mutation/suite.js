// As much of Vitest's `describe`, `it` and hooks as the selected tests use. `expect` and `vi` are Vitest's own.
import { resolve } from 'node:path';
import { format } from 'node:util';
import camelcase from 'camelcase';
import { expect, expectTypeOf, vi } from 'vitest';
import { createLoader } from './modules.js';
import { onTestFinished } from './run-test.js';

/** Loads a project's test files afresh, each when it is first asked for, and gives the tests of a file by id. */
export function openProject({ name, aliases }) {
  const files = new Map();
  let tests;
  /** The file, and each `describe` around the test that is being declared. */
  let blocks;

  const blockOf = (title) => ({ title, before: [], after: [] });
  const describe = withVariants((title, body) => {
    blocks.push(blockOf(title));
    body();
    blocks.pop();
  });
  const it = withVariants((title, body) => {
    const around = [...blocks];
    let id = [...around.map((block) => block.title), title].join(' > ');
    while (tests.has(id)) id += ' (again)';
    tests.set(id, async () => {
      for (const hook of around.flatMap(({ after }) => after)) onTestFinished(hook);
      for (const hook of around.flatMap(({ before }) => before)) await hook();
      await body({ onTestFinished });
    });
  });
  const beforeEach = (hook) => blocks.at(-1).before.push(hook);
  const afterEach = (hook) => blocks.at(-1).after.push(hook);
  const { load, resetModules } = createLoader(aliases, {
    camelcase,
    vitest: {
      describe,
      it,
      beforeEach,
      afterEach,
      expect,
      expectTypeOf,
      onTestFinished,
      vi: { ...vi, resetModules: () => resetModules() },
    },
  });

  return (file) => {
    if (!files.has(file)) {
      [tests, blocks] = [new Map(), [blockOf(`${name} > ${file}`)]];
      load(resolve(file));
      files.set(file, tests);
    }
    return files.get(file);
  };
}

function withVariants(declare) {
  const each = (rows) => (title, body) => {
    for (const row of rows) {
      const args = rows.every(Array.isArray) ? row : [row];
      declare(format(title, ...args.slice(0, title.split('%').length - 1)), () => body(...args));
    }
  };
  const skipIf = (isSkipped) => withVariants(isSkipped ? () => {} : declare);
  return Object.assign((title, body) => declare(title, body), { each, skipIf });
}
