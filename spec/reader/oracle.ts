import { isDeepStrictEqual } from 'node:util';
import type * as ast from 'acorn';
import { parse } from 'acorn';
import { full, make } from 'acorn-walk';
import type { Parameter } from '../../lib/reader/signature/signature.ts';
import { type Reading, readSource } from '../../lib/reader/signature/source.ts';

/** The text of a function or class, and what acorn's tree says its signature is. */
export interface Sample {
  readonly source: string;
  readonly expected: Reading;
}

export function verdictOn({ source, expected }: Sample): 'right' | 'cannotTell' | 'wrong' {
  const reading = readSource(source);
  if (reading === undefined) return 'cannotTell';
  return isDeepStrictEqual(reading, expected) ? 'right' : 'wrong';
}

/** Every function, method and class in a program, which is never run; none if it does not parse. */
export function samplesIn(text: string): Sample[] {
  const program = tryParse(text, 'script') ?? tryParse(text, 'module');
  if (!program) return [];
  // Keyed by node, since a method's function is met twice and its text starts at its name.
  const samples = new Map<ast.Node, Sample>();
  full(program, (node) => {
    const source = text.slice(node.start, node.end);
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
      samples.set(node, { source, expected: signatureOf(node) });
    } else if ('params' in node) {
      samples.set(node, { source, expected: node.params.map(parameterOf) });
    } else if (isMethod(node)) {
      const own = 'static' in node && node.static ? source.slice('static'.length).trimStart() : source;
      samples.set(node.value, { source: own, expected: node.value.params.map(parameterOf) });
    }
  });
  return [...samples.values()];
}

const isMethod = (node: ast.AnyNode): node is ast.AnyNode & { value: ast.FunctionExpression } =>
  node.type === 'MethodDefinition' || (node.type === 'Property' && (node.method || node.kind !== 'init'));

export function tryParse(text: string, sourceType: 'script' | 'module'): ast.Program | undefined {
  try {
    return parse(text, {
      ecmaVersion: 'latest',
      sourceType,
      allowReturnOutsideFunction: true,
      checkPrivateFields: false,
    });
  } catch {
    return undefined;
  }
}

function signatureOf({ body, superClass }: ast.Class): Reading {
  const method = body.body.find(
    (member) => member.type === 'MethodDefinition' && member.kind === 'constructor',
  );
  if (!method) return superClass ? 'inherited' : [];
  const { value } = method as ast.MethodDefinition;
  return forwards(value) ? 'inherited' : value.params.map(parameterOf);
}

function forwards({ params: [first], body }: ast.Function): boolean {
  if (first && first.type !== 'RestElement') return false;
  const lists = ['arguments', first?.argument.type === 'Identifier' && first.argument.name];
  const calls: ast.CallExpression[] = [];
  const ownCode = { Class() {} };
  full(
    body,
    (node) => {
      if (node.type === 'CallExpression' && node.callee.type === 'Super') calls.push(node);
    },
    make(ownCode),
  );
  const [only, extra] = calls.sort((a, b) => a.start - b.start)[0]?.arguments ?? [];
  return !extra && only?.type === 'SpreadElement' && lists.includes((only.argument as ast.Identifier).name);
}

function parameterOf(node: ast.Pattern): Parameter {
  const optional = node.type === 'AssignmentPattern';
  const target = optional ? node.left : node;
  if (target.type === 'Identifier') return { kind: 'name', name: target.name, optional };
  if (target.type !== 'ObjectPattern') return { kind: 'unknown' };
  const properties = target.properties.filter((each) => each.type === 'Property');
  if (properties.some((each) => each.computed)) return { kind: 'unknown' };
  const nameOf = ({ key }: ast.AssignmentProperty) =>
    key.type === 'Identifier' ? key.name : String((key as ast.Literal).value);
  const keys = [...new Set(properties.map(nameOf))].map((name) => ({
    name,
    optional: properties.every((each) => nameOf(each) !== name || each.value.type === 'AssignmentPattern'),
  }));
  return { kind: 'object', keys, rest: properties.length < target.properties.length };
}
