// What acorn's tree says a function does with its first parameter, to hold the body reader against.
import { ancestor, full } from 'acorn-walk';
import { readUses } from '../../lib/reader/body/inherited-uses.ts';
import { isCertain, isLost, isRead } from '../../lib/reader/body/own-uses.ts';
import { tryParse } from './oracle.ts';

const isFunction = (node) => 'params' in node;
const childrenOf = (node) =>
  Object.values(node)
    .flat()
    .filter((each) => each?.type);

/** Whether `test` holds for something in `node`, outside inner functions and classes. */
const holds = (node, test) =>
  test(node) ||
  (!isFunction(node) && node.type !== 'ClassBody' && childrenOf(node).some((each) => holds(each, test)));

function binds(pattern, name) {
  if (pattern?.type === 'Identifier') return pattern.name === name;
  const { properties, elements, value, left, argument } = pattern ?? {};
  return (
    Boolean(pattern) && (properties ?? elements ?? [value ?? left ?? argument]).some((p) => binds(p, name))
  );
}

const declares = (node, name) =>
  node?.type === 'VariableDeclaration'
    ? node.declarations.some(({ id }) => binds(id, name))
    : /Declaration/.test(node?.type) && node.id.name === name;
const hasVar = (body, name) => holds(body, (node) => node.kind === 'var' && declares(node, name));

/** Whether `node` gives `name` a new meaning inside its `child`. */
function shadows(node, child, name) {
  if (isFunction(node)) {
    if (name === 'arguments') return node.type !== 'ArrowFunctionExpression';
    if (node.id?.name === name || node.params.some((each) => binds(each, name))) return true;
    return child === node.body && hasVar(node.body, name);
  }
  if (node.type === 'CatchClause') return binds(node.param, name);
  if (node.type === 'ClassExpression') return node.id?.name === name;
  if (node.type === 'StaticBlock' && hasVar(node, name)) return true;
  const cases = child === node.discriminant ? [] : node.cases?.flatMap((each) => each.consequent);
  const statements = cases ?? (/^For/.test(node.type) ? [node.init ?? node.left] : node.body);
  return Array.isArray(statements) && statements.some((each) => each?.kind !== 'var' && declares(each, name));
}

const isOptional = (link) => Boolean(link) && (link.optional || isOptional(link.object ?? link.callee));

/** Whether `child` runs whenever `node` does, unless something throws or has returned. */
function alwaysRuns(node, child) {
  switch (node.type) {
    case 'IfStatement':
    case 'ConditionalExpression':
    case 'WhileStatement':
      return child === node.test;
    case 'ForStatement':
      return child === node.init;
    case 'ForInStatement':
    case 'ForOfStatement':
      return child === node.right;
    case 'SwitchStatement':
      return child === node.discriminant;
    case 'LogicalExpression':
    case 'AssignmentPattern':
      return child === node.left;
    case 'AssignmentExpression':
      return child === node.left || !/&&|\|\||\?\?/.test(node.operator);
    case 'MemberExpression':
    case 'CallExpression':
      return child === (node.object ?? node.callee) || !isOptional(node);
    default:
      return !isFunction(node) && !/^(Try|DoWhile|Labeled|ClassBody)/.test(node.type);
  }
}

/** The names that the mention at the end of `path` reads; undefined if it does anything else. */
function namesRead(path) {
  const [mention, parent, outer, outermost] = path.toReversed();
  const keyOf = ({ computed }, key) => (computed ? key.value : (key.name ?? String(key.value)));
  if (parent.type === 'MemberExpression' && parent.object === mention) {
    const isWritten =
      (outer.left === parent && !/Binary|Logical/.test(outer.type)) ||
      /Update|ArrayPattern|RestElement/.test(outer.type) ||
      (outer.type === 'ChainExpression' ? outermost : outer).operator === 'delete' ||
      (outermost?.type === 'ObjectPattern' && outer.value === parent);
    const name = keyOf(parent, parent.property);
    return typeof name === 'string' && !isWritten ? [name] : undefined;
  }
  const pattern = parent.init === mention ? parent.id : parent.right === mention && parent.left;
  if (pattern?.type !== 'ObjectPattern' || /^For|Binary/.test(parent.type)) return undefined;
  return pattern.properties.flatMap((each) => (each.key ? keyOf(each, each.key) : []));
}

/** Whether the mention only tests the object, keeps it in a field or hands it to the parent. */
function isFollowed(path) {
  const [mention, parent, outer] = path.toReversed();
  if (/Unary|Binary/.test(parent.type) || parent.test === mention) return true;
  if (parent.type === 'LogicalExpression') {
    return (parent.left === mention && parent.operator === '&&') || isFollowed(path.slice(0, -1));
  }
  if (parent.operator === '=') return parent.right === mention && parent.left.type === 'MemberExpression';
  const call = /Array|Spread|Member/.test(parent.type) ? outer : parent;
  return call.callee?.type === 'Super' || call.arguments?.[0]?.type === 'ThisExpression';
}

function viewOf(fn) {
  const name = (fn.params[0].left ?? fn.params[0]).name;
  const exits = [];
  holds(fn.body, (node) => void (/^(Return|Throw)/.test(node.type) && exits.push(node.end)));
  const firstExit = Math.min(...exits);
  const view = { reads: [], certain: [], escapes: false };

  const mentions = [];
  const note = (node, _, path) => {
    const isArguments = node.name === 'arguments' && fn.type !== 'ArrowFunctionExpression';
    if (node.name !== name && !isArguments) return;
    const inner = path.slice(1, -1);
    if (!inner.some((each, i) => shadows(each, path[i + 2], node.name))) mentions.push([...path]);
  };
  ancestor(fn, { Identifier: note, VariablePattern: note });

  let isTouched = hasVar(fn.body, name);
  for (const path of mentions.sort((a, b) => a.at(-1).start - b.at(-1).start)) {
    const mention = path.at(-1);
    if (mention === (fn.params[0].left ?? fn.params[0]) || mention === fn.id) continue;
    const isIndexed = mention.name !== name && path.at(-2).property?.value === 0;
    const names = isIndexed ? namesRead(path.slice(0, -1)) : mention.name === name && namesRead(path);
    if (!names && !isFollowed(isIndexed ? path.slice(0, -1) : path)) view.escapes = isTouched = true;
    const runs = path[1] === fn.body && path.slice(1, -1).every((each, i) => alwaysRuns(each, path[i + 2]));
    view.reads.push(...(names || []));
    if (names && runs && !fn.generator && mention.start < firstExit) view.certain.push(...names);
  }
  return view;
}

/** Every function and constructor in a program whose first parameter is a name. */
export function bodiesIn(text: string) {
  const program = tryParse(text, 'script') ?? tryParse(text, 'module');
  const sources = new Map();
  if (!program) return [];
  full(program, (node) => {
    const method = node.body?.body?.find?.((member) => member.kind === 'constructor');
    const isMethod = node.type === 'MethodDefinition' || node.method || /^[gs]et$/.test(node.kind);
    const fn = isFunction(node) ? node : isMethod ? node.value : method?.value;
    const [first] = fn?.params ?? [];
    if ((first?.left ?? first)?.type === 'Identifier') sources.set(fn, text.slice(node.start, node.end));
  });
  return Array.from(sources, ([fn, source]) => ({ source, view: viewOf(fn) }));
}

const isAmong = (some, all) => some.every((name) => all.includes(name));

/** `cautious` means that a certain read was taken for one that may run. */
export function verdictOnBody({ source, view }): 'right' | 'cautious' | 'cannotTell' | 'wrong' {
  const uses = readUses(source, 0).filter(({ form }) => form !== 'field');
  // What follows a use that cannot be followed is never trusted.
  const trusted = uses.some((use) => use.hoisted)
    ? []
    : uses.slice(0, [...uses, { kind: 'lost' }].findIndex(isLost));
  const certain = trusted.filter((use) => isRead(use) && isCertain(use)).map(({ name }) => name);
  if (!isAmong(certain, view.certain)) return 'wrong';
  if (uses.some(isLost)) return view.escapes ? 'right' : 'cannotTell';
  const reads = uses.filter(isRead).map(({ name }) => name);
  if (view.escapes || !isAmong(reads, view.reads) || !isAmong(view.reads, reads)) return 'wrong';
  return isAmong(view.certain, certain) ? 'right' : 'cautious';
}
