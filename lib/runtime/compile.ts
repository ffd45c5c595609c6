import type { Options } from '../container/options.ts';
import type { Argument } from '../plan/argument.ts';
import { isPromise, type Key } from '../values/plain.ts';
import { blame } from './blame.ts';
import type { Supply } from './box.ts';
import { makeLater } from './build.ts';
import { cached, follow } from './cache.ts';
import { finish } from './make.ts';
import { ASYNC_DISPOSE, DISPOSE } from './ownership.ts';
import { type Page, pageOf } from './page.ts';
import type { Scope } from './scope.ts';
import { depsOf, isReady, type Unit } from './unit.ts';

/** Gives a faster way to supply a hot unit, if it can. */
export type Compiler = (unit: Unit) => Supply | undefined;

export const compilerFor = ({ codegen = onServer() }: Options): Compiler | undefined =>
  codegen ? compile : undefined;

/** V8 stops optimising very large functions. What lies beyond this is called, and compiled when it turns hot. */
const MOST_INLINED = 40;

/** Whether building `unit` is one plain call, in the scope that asks for it. */
const isInlinable = ({ node, plain }: Unit): boolean =>
  plain && node.lifetime !== 'singleton' && !(node.scope || node.recipe.input);

/** A unit whose build is written out in the generated function, and the one that it is built for. */
interface Site {
  readonly unit: Unit;
  readonly parent: Site | undefined;
}

/** Some code, and the names of what it leaves its result in. */
interface Written {
  readonly code: string;
  readonly value: string;
  readonly attempt?: string;
}

let serial = 0;

/**
 * Writes the build of `top`, and of the dependencies that are built with it, as one function of straight-line
 * calls. Only the common case is written out. Everything else (a promise, a disposer, a failure) goes to the
 * very functions that the closure engine uses, which is why both behave alike.
 *
 * In the source, `c0…` are constants, `p0…` pages, `v0…` values and `a0…` attempts, and `site` says which build
 * is under way. Of a user's text it holds only keys, JSON-quoted.
 */
function compile(top: Unit): Supply | undefined {
  if (!isInlinable(top)) return undefined;
  const constants: unknown[] = [];
  const pages: Page[] = [];
  const sites: Site[] = [];
  let count = 0;

  const constant = (value: unknown): string => `c${placeIn(constants, value)}`;
  const call = (target: unknown, ...args: string[]): string => `${constant(target)}(${args})`;
  // A quoted `__proto__` in a literal would set the prototype; a computed one does not.
  const property = (key: Key): string =>
    typeof key === 'symbol' || key === '__proto__' ? `[${constant(key)}]` : JSON.stringify(key);

  function expression(argument: Argument, values: readonly string[]): string {
    const items = 'items' in argument ? argument.items.map((item) => expression(item, values)) : [];
    if (argument.kind === 'array') return `[${items}]`;
    if (argument.kind === 'object') {
      return `{${argument.keys.map((key, i) => `${property(key)}:${items[i]}`)}}`;
    }
    if (argument.kind === 'dependency') return values[argument.index] as string;
    if (argument.kind === 'path') return call(argument.read, values[argument.index] as string);
    if (argument.kind === 'checked') return `checked[${argument.place}]`;
    return constant((argument as { value: unknown }).value);
  }

  /** Code that leaves `unit` in a value, or else in an attempt. */
  function supply(unit: Unit, parent: Site | undefined): Written {
    const { node, page, slot, bit } = unit;
    // Only a failing start takes a singleton back, and only one that it built itself.
    if (isReady(unit) && !unit.root.starting) return { code: '', value: constant(unit.instance) };

    const [value, attempt] = [`v${count}`, `a${count++}`];
    const self = constant(unit);
    const unboxed = (supplied: string): string => `${attempt}=${supplied};${value}=box.value;`;
    const callOut = unboxed(`${self}.supply(scope,box)`);
    const scoped = node.lifetime === 'scoped';
    // A scoped service is written out once. Where it is needed again, it is nearly always ready.
    const inline =
      isInlinable(unit) &&
      sites.length < MOST_INLINED &&
      !(scoped && sites.some((site) => site.unit === unit));
    const built = inline && `${build({ unit, parent }, value, attempt)}if(${attempt})${attempt}=`;
    let code = built ? `${built}${call(follow, self, 'scope', attempt)};` : callOut;

    if (node.recipe.input) code = `if((${value}=scope.inputs[${slot}])===undefined){${code}}`;
    else if (scoped && isInlinable(unit)) {
      const own = `p${placeIn(pages, page)}`;
      if (built) {
        code = `if(${own}.begun&${bit}){${unboxed(call(cached, self, 'scope', own, 'box'))}}else{
          ${own}.begun|=${bit};
          ${built}${call(follow, self, 'scope', attempt, own)};
          else{${own}.values[${slot}]=${value};${own}.ready|=${bit}}
        }`;
      }
      code = `if(${own}.ready&${bit})${value}=${own}.values[${slot}];else{${code}}`;
    }
    return { code, value, attempt };
  }

  function build(site: Site, value: string, attempt: string): string {
    const { unit, parent } = site;
    const { recipe, contracts } = unit.node;
    const index = sites.push(site) - 1;
    const deps = depsOf(unit).map((each) => supply(each, site));
    const values = deps.map((each) => each.value);
    const attempts = deps.map((each) => each.attempt ?? '0');
    const args = unit.node.args.map((_, i) => `x${i}`);
    const needsFinishing = [
      recipe.dispose ? 'true' : 'false',
      recipe.dispose === undefined &&
        `${value}?.[${constant(ASYNC_DISPOSE)}]||${value}?.[${constant(DISPOSE)}]`,
      recipe.call === 'await' && call(isPromise, value),
    ];
    return `site=${index};
      ${deps.map((each) => each.code).join('')}
      if(${attempts.join('||') || 0})${attempt}=${call(makeLater, constant(unit), 'scope', `[${values}]`, `[${attempts}]`)};
      else{
        ${contracts?.beforeCall ? `const checked=${constant(contracts)}.pass([${values}]);` : ''}
        ${unit.node.args.map((argument, i) => `const ${args[i]}=${expression(argument, values)};`).join('')}
        ${value}=${recipe.call === 'new' ? 'new ' : ''}${call(recipe.target, ...args)};
        if(${needsFinishing.filter(Boolean).join('||')})${attempt}=${call(finish, constant(unit), 'scope', value, `[${args}]`)};
      }
      site=${sites.indexOf(parent as Site)};`;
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

  const { code } = supply(top, undefined);
  // The serial keeps V8 from sharing one set of type feedback among functions with the same text.
  const source = `"use strict";${serial++};return function(scope,box){
    let site=-1,${Array.from({ length: count }, (_, i) => `v${i},a${i}`)};
    ${pages.map((page, i) => `const p${i}=${call(pageOf, 'scope', constant(page))};`).join('')}
    try{${code}}catch(error){throw ${call(unwind, 'site', 'scope', 'error')}}
    if(a0)return a0;
    box.value=v0;
  }`;
  try {
    return new Function(constants.map((_, i) => `c${i}`).join(), source)(...constants);
  } catch {
    top.root.compile = undefined;
    return undefined;
  }
}

function placeIn<T>(list: T[], item: T): number {
  const place = list.findIndex((each) => Object.is(each, item));
  return place < 0 ? list.push(item) - 1 : place;
}

/** Node, Bun and Deno all claim a Node version. A page must not even try, or its security policy reports it. */
function onServer(): boolean {
  const { process, document } = globalThis as {
    process?: { versions?: { node?: string } };
    document?: unknown;
  };
  return Boolean(process?.versions?.node) && !document;
}
