import { parse } from 'acorn';
import { make, recursive } from 'acorn-walk';

/** What a bundler must assume to have an effect. A class has one if a key is computed. */
const SUSPECT = [
  'CallExpression',
  'NewExpression',
  'MemberExpression',
  'SpreadElement',
  'TemplateLiteral',
  'Class',
];

/**
 * Marks the top-level constants of a module as free of side effects. `sideEffects: false` lets a bundler drop whole
 * files only; once they are joined, one unused `const table = make()` would keep all that it mentions.
 */
export function markPure(code) {
  return parse(code, { ecmaVersion: 'latest', sourceType: 'module' })
    .body.filter(({ type }) => type === 'VariableDeclaration')
    .flatMap(({ declarations }) => declarations)
    .filter(({ init }) => init && isSuspect(init))
    .reduceRight(mark, code);
}

// A mark on a call does not cover its arguments, so the whole expression moves into a marked call.
function mark(code, { id, init: { start, end } }) {
  const before = code.slice(0, start).replace(/\/\* @__PURE__ \*\/ $/, '');
  // There a class no longer takes the name of its variable.
  const value = code.slice(start, end).replace(/^class(?= extends | \{)/, `class ${id.name}`);
  return `${before}/* @__PURE__ */ (() => (${value}))()${code.slice(end)}`;
}

function isSuspect(expression) {
  let found = false;
  const note = () => {
    found = true;
  };
  recursive(
    expression,
    null,
    make({ ...Object.fromEntries(SUSPECT.map((type) => [type, note])), Function() {} }),
  );
  return found;
}
