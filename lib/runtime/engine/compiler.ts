// Turns a hot service, and what is built with it, into one generated function of straight-line calls.
// Only the common case is written out. A promise, a disposer or a failure goes to the very functions that the
// interpreter uses, which is why both behave alike.
//
// In the generated text, `p0…` are pages, `v0…` values and `w0…` the pending builds in their place.
import type { Node } from '../../plan/graph/state.ts';
import { blame } from '../base/errors.ts';
import type { Builder, Getter, Page, Scope } from '../base/state.ts';
import { depsOf } from '../scopes/builders.ts';
import { isReady, pageOf, vacate } from '../scopes/slots.ts';
import { enlist, join } from '../waiting/in-flight.ts';
import { beginWaiting, dependOn, WAITING } from '../waiting/pending.ts';
import { writeCall } from './compiled-call.ts';
import { assertWanted } from './instance.ts';
import { Script } from './script.ts';

/** V8 does not optimise very large functions. Further services are called, and get functions of their own. */
const MOST_INLINED = 40;

/**
 * One build in the generated code, and the build that needs it. At run time, the variable `site` says which
 * build is under way.
 */
interface Site {
  readonly builder: Builder;
  readonly parent: Site | undefined;
}

/** Some code, and the names that it leaves its result in. A constant never waits. */
interface Written {
  readonly code: string;
  readonly value: string;
  readonly pending?: string;
}

/** Whether `node` is built in the scope that asks for it. */
const isLocal = ({ lifetime, scope, recipe }: Node): boolean =>
  lifetime !== 'singleton' && !scope && !recipe.input;

/** Gives nothing where the host refuses to generate code. */
export function compile(top: Builder): Getter | undefined {
  const script = new Script();
  const waiting = script.name(WAITING);
  const pages: Page[] = [];
  const sites: Site[] = [];
  const resumes: string[] = [];
  let count = 0;

  function writeGet(builder: Builder, parent: Site | undefined): Written {
    const { node, page, slot, bit } = builder;
    // A ready singleton becomes a constant. Not during a start, whose rollback may still take the singleton
    // back.
    if (isReady(builder) && !builder.runtime.starting)
      return { code: '', value: script.name(builder.instance) };

    const [value, pending] = [`v${count}`, `w${count++}`];
    const self = script.name(builder);
    const isScoped = isLocal(node) && node.lifetime === 'scoped';
    if (isScoped && !pages.includes(page)) pages.push(page);
    const own = isScoped ? `p${pages.indexOf(page)}` : 'undefined';
    // A scoped service is written out once. Where it is needed again, it is ready or waiting.
    const isInlined =
      isLocal(node) &&
      sites.length < MOST_INLINED &&
      !(isScoped && sites.some((site) => site.builder === builder));

    let code = isInlined
      ? `${writeBuild({ builder, parent }, value)}
        if(${value}===${waiting})${pending}=${script.call(enlist, self, 'scope', own, 'caller')};`
      : `if((${value}=${self}.get(scope,caller))===${waiting})${pending}=caller.pending;`;
    if (isScoped && isInlined) {
      code = `${own}.begun|=${bit};${code}else{${own}.values[${slot}]=${value};${own}.ready|=${bit}}`;
    }
    if (isScoped) {
      code = `if(${own}.ready&${bit})${value}=${own}.values[${slot}];
        else if(${own}.begun&${bit}){${script.call(join, self, own, 'caller')};${pending}=caller.pending}
        else{${code}}`;
    }
    if (node.recipe.input) code = `if((${value}=scope.inputs[${slot}])===undefined){${code}}`;
    return { code, value, pending };
  }

  function writeBuild(site: Site, value: string): string {
    const { builder, parent } = site;
    const index = sites.push(site) - 1;
    const deps = depsOf(builder).map((each) => writeGet(each, site));
    const values = deps.map((each) => each.value);
    let code = writeCall(script, builder, values, value);

    // The call is written a second time, to be resumed with the values that were not constant.
    const varying = deps.filter((each) => each.pending);
    if (varying.length > 0) {
      const pendings = varying.map((each) => each.pending);
      resumes.push(`function r${index}(values,scope,caller){
        ${script.call(assertWanted, script.name(builder), 'scope')};
        let ${[value, ...varying.map((each, i) => `${each.value}=values[${i}]`)]};
        ${code}return ${value}
      }`);
      const begin = script.call(
        beginWaiting,
        'caller',
        `[${varying.map((each) => each.value)}]`,
        `r${index}`,
      );
      const links = pendings.map(
        (each, i) => `if(${each})${script.call(dependOn, `${each}`, 'pending', `${i}`)};`,
      );
      code = `if(${pendings.join('||')}){const pending=${begin};${links.join('')}${value}=${waiting}}else{${code}}`;
    }
    return `site=${index};${deps.map((each) => each.code).join('')}${code}site=${sites.indexOf(parent as Site)};`;
  }

  /** Does what each of the interpreter's nested calls would do in its `catch`. */
  function unwind(index: number, scope: Scope, thrown: unknown): unknown {
    let error = thrown;
    for (let site = sites[index]; site; site = site.parent) {
      const { builder } = site;
      if (builder.node.lifetime === 'scoped') vacate(builder, pageOf(scope, builder.page));
      error = blame(builder.node, error);
    }
    return error;
  }

  const { code } = writeGet(top, undefined);
  return script.run(`${resumes.join('')}
    return function(scope,caller){
      let site=-1,${Array.from({ length: count }, (_, i) => `v${i},w${i}`)};
      ${pages.map((page, i) => `const p${i}=${script.call(pageOf, 'scope', script.name(page))};`).join('')}
      try{${code}}catch(error){throw ${script.call(unwind, 'site', 'scope', 'error')}}
      if(w0){caller.pending=w0;return ${waiting}}
      return v0
    }`);
}
