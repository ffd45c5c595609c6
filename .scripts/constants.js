import { parse } from 'acorn';
import { simple } from 'acorn-walk';

/** esbuild turns a module's `const` into `var`, which V8 must read afresh every time. This turns them back. */
export function restoreConstants(code, sourceType) {
  const program = parse(code, { ecmaVersion: 'latest', sourceType });
  const assigned = new Set();
  simple(program, {
    AssignmentExpression: ({ left }) => assigned.add(left.name),
    UpdateExpression: ({ argument }) => assigned.add(argument.name),
  });
  const isConstant = ({ id, init }) => init && !assigned.has(id.name ?? '');
  return program.body
    .filter(({ kind, declarations }) => kind === 'var' && declarations.every(isConstant))
    .reduceRight(
      (text, { start }) => `${text.slice(0, start)}const${text.slice(start + 'var'.length)}`,
      code,
    );
}
