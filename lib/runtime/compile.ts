import type { Argument } from '../plan/argument.ts';
import type { Node } from '../plan/node.ts';
import { isPromise, type Key } from '../values/plain.ts';
import { blame, finish, follow, proceed } from './build.ts';
import { cached, share } from './cache.ts';
import { ASYNC_DISPOSE, DISPOSE } from './ownership.ts';
import { type Page, pageOf } from './page.ts';
import type { Attempt, Scope } from './scope.ts';
import { depsOf, type Supply, type Unit } from './unit.ts';

/** V8 stops optimising very large functions. What lies beyond this is called, and compiled when it turns hot. */
const MOST_INLINED = 40;

/** Whether building `node` is one plain call, in the scope that asks for it. */
export const isInlinable = (node: Node): boolean =>
  node.lifetime !== 'singleton' &&
  !(node.scope || node.constant || node.recipe.input || node.live || node.contracts?.beforeCall) &&
  node.lazies.length + node.steps.length + node.branches.length === 0 &&
  node.recipe.call !== 'choose';

/** A unit whose build is written out in the generated function, and the one that it is built for. */
interface Site {
  readonly unit: Unit;
  readonly parent: Site | undefined;
}

let serial = 0;

/**
 * Writes the build of `top`, and of the dependencies that are built with it, as one function of straight-line
 * calls. Only the common case is written out. Everything else (a promise, a disposer, a failure) goes to the
 * very functions that the closure engine uses, which is why both behave alike.
 *
 * In the source, `c0…` are constants, `p0…` pages, `v0…` values and `a0…` attempts. `waiting` says that some
 * attempt exists, and `site` which build is under way.
 */
export function compile(top: Unit): Supply | undefined {
  const constants: unknown[] = [];
  const pages: Page[] = [];
  const sites: Site[] = [];
  const inlined = new Set<Unit>();
  let count = 0;
  let body = '';

  const indexIn = <T>(list: T[], item: T): number => {
    const index = list.findIndex((each) => Object.is(each, item));
    return index < 0 ? list.push(item) - 1 : index;
  };
  const constant = (value: unknown): string => `c${indexIn(constants, value)}`;
  // A quoted `__proto__` in a literal would set the prototype; a computed one does not.
  const property = (key: Key): string =>
    typeof key === 'symbol' || key === '__proto__' ? `[${constant(key)}]` : JSON.stringify(key);

  function expression(argument: Argument, ids: readonly number[]): string {
    const items = 'items' in argument ? argument.items.map((item) => expression(item, ids)) : [];
    if (argument.kind === 'array') return `[${items}]`;
    if (argument.kind === 'object')
      return `{${argument.keys.map((key, i) => `${property(key)}:${items[i]}`)}}`;
    if (argument.kind === 'dependency') return `v${ids[argument.index]}`;
    if (argument.kind === 'path') return `${constant(argument.read)}(v${ids[argument.index]})`;
    return constant((argument as { value: unknown }).value);
  }

  /** Writes the code that leaves `unit` in `v<id>`, or its attempt in `a<id>`, and gives the id. */
  function write(unit: Unit, parent: Site | undefined): number {
    const id = count++;
    const { node, page, slot, bit } = unit;
    const [value, attempt] = [`v${id}`, `a${id}`];
    const boxed = (call: string): string =>
      `if(${attempt}=${call},box=[],0))waiting=true;else ${value}=box[0];`;
    const callOut = (): string => boxed(`${constant(unit)}.supply(scope`);

    if (page.ready & bit && !unit.root.starting) {
      // Only a failing start takes a singleton back, and only one that it built itself.
      body += `${value}=${constant(page.values[slot])};`;
    } else if (node.recipe.input) {
      body += `if((${value}=scope.inputs[${slot}])===undefined){${callOut()}}`;
    } else if (!isInlinable(node)) {
      body += callOut();
    } else if (node.lifetime === 'transient') {
      if (sites.length < MOST_INLINED) writeBuild({ unit, parent }, id);
      else body += callOut();
    } else {
      const own = `p${indexIn(pages, page)}`;
      body += `if(${own}.ready&${bit})${value}=${own}.values[${slot}];else `;
      if (inlined.has(unit) || sites.length >= MOST_INLINED) body += `{${callOut()}}`;
      else {
        inlined.add(unit);
        body += `if(${own}.begun&${bit}){${boxed(`${constant(cached)}(${constant(unit)},scope,${own}`)}}else{${own}.begun|=${bit};`;
        writeBuild({ unit, parent }, id);
        body += `if(${attempt})${attempt}=${constant(share)}(${constant(unit)},scope,${own},${attempt});`;
        body += `else{${own}.values[${slot}]=${value};${own}.ready|=${bit}}}`;
      }
    }
    return id;
  }

  function writeBuild(site: Site, id: number): void {
    const { unit } = site;
    const { call, target, dispose } = unit.node.recipe;
    const [value, attempt] = [`v${id}`, `a${id}`];
    body += `site=${sites.push(site) - 1};`;
    const ids = depsOf(unit).map((each) => write(each, site));
    const all = (letter: string): string => `[${ids.map((each) => letter + each)}]`;
    const args = unit.node.args.map((_, i) => `x${i}`);
    const special = [
      dispose ? 'true' : 'false',
      dispose === undefined && `${value}?.[${constant(ASYNC_DISPOSE)}]||${value}?.[${constant(DISPOSE)}]`,
      call === 'await' && `${constant(isPromise)}(${value})`,
    ];

    body += `if(waiting){if(!(${attempt}=${constant(proceed)}(${constant(unit)},scope,${all('v')},${all('a')},box=[],0)))${value}=box[0]}else{`;
    body += unit.node.args.map((argument, i) => `const ${args[i]}=${expression(argument, ids)};`).join('');
    body += `${value}=${call === 'new' ? 'new ' : ''}${constant(target)}(${args});`;
    body += `if((${special.filter(Boolean).join('||')})&&(${attempt}=${constant(finishCall)}(${constant(unit)},scope,${value},[${args}])))waiting=true}`;
    body += `site=${sites.indexOf(site.parent as Site)};`;
  }

  /** Does what each of the nested closures would do in its `catch`. */
  function unwind(index: number, scope: Scope, thrown: unknown): unknown {
    let error = thrown;
    for (let site = sites[index]; site; site = site.parent) {
      const { node, page, bit } = site.unit;
      if (node.lifetime === 'scoped') pageOf(scope, page).begun &= ~bit;
      error = blame(node, error);
    }
    return error;
  }

  write(top, undefined);
  const locals = Array.from({ length: count }, (_, id) => `v${id},a${id}`);
  const opened = pages.map((page, i) => `const p${i}=${constant(pageOf)}(scope,${constant(page)});`).join('');
  // The serial keeps V8 from sharing one set of type feedback among functions with the same text.
  const source = `"use strict";${serial++};return function(scope,out,at){let site=-1,waiting=false,box,${locals};${opened}try{${body}}catch(error){throw ${constant(unwind)}(site,scope,error)}if(a0)return a0;out[at]=v0}`;
  try {
    return new Function(constants.map((_, i) => `c${i}`).join(), source)(...constants);
  } catch {
    top.root.codegen = false;
    return undefined;
  }
}

function finishCall(
  unit: Unit,
  scope: Scope,
  result: unknown,
  args: readonly unknown[],
): Attempt | undefined {
  const attempt = finish(unit, scope, result, args);
  return attempt && follow(unit, scope, attempt);
}
