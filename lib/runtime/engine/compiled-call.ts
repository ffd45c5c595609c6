// Generates the code for one instance. It does the same as `makeInstance`: checks the needs, calls the target,
// and emits the event.

import type { Argument, Binding, Contracts } from '../../plan/graph/state.ts';
import { passNeeds } from '../../plan/link/contracts.ts';
import { isPromise } from '../../values/plain.ts';
import { emit, failedTo, listenerOf, now, WAS_BUILT } from '../base/events.ts';
import type { Builder } from '../base/state.ts';
import { noteArguments } from '../ownership/elements.ts';
import { ASYNC_DISPOSE, DISPOSE, HAS_BARE_STREAMS } from '../resources/disposers.ts';
import { WAITING } from '../waiting/pending.ts';
import { endBuildLater, makeInstance } from './instance.ts';
import type { Script } from './script.ts';
import { setUp } from './set-up.ts';

/** Code that leaves in `result` the instance, or `WAITING`. `values` name the values of the dependencies. */
export function writeCall(
  script: Script,
  builder: Builder,
  values: readonly string[],
  result: string,
): string {
  const { node } = builder;
  const { recipe, contracts } = node;
  const bindings = contracts?.bindings ?? [];
  const self = script.name(builder);
  if (!builder.isPlain)
    return `${result}=${script.call(makeInstance, self, 'scope', `[${values}]`, 'caller')};`;

  function write(argument: Argument): string {
    switch (argument.kind) {
      case 'dependency':
        return values[argument.index] as string;
      case 'path':
        return script.call(argument.read, values[argument.index] as string);
      case 'array':
        return `[${argument.items.map(write)}]`;
      case 'object':
        return `{${argument.keys.map((key, i) => `${script.key(key)}:${write(argument.items[i] as Argument)}`)}}`;
      case 'checked':
        return `(checked?checked[${argument.place}]:${write((bindings[argument.place] as Binding).argument)})`;
      default:
        return script.name((argument as { value: unknown }).value);
    }
  }

  /** Most needs ask only for methods. If those methods are present, the full check is skipped. */
  function writeNeeds({ gate }: Contracts): string {
    const tests = bindings.flatMap(({ name, need, argument }) => {
      const { methods } = gate.contract(name, need);
      if (!methods?.length || argument.kind !== 'dependency') return 'false';
      return methods.map((method) => `typeof ${write(argument)}[${script.name(method)}]==="function"`);
    });
    return `let checked,fits;try{fits=${tests.join('&&') || 'true'}}catch{}
      if(!fits)checked=${script.call(passNeeds, script.name(contracts), `[${values}]`)};`;
  }

  const args = node.args.map((_, i) => `x${i}`);
  const [asyncSymbol, syncSymbol] = [ASYNC_DISPOSE, DISPOSE].map((symbol) => script.name(symbol));
  const code = `{
    ${contracts?.beforeCall ? writeNeeds(contracts) : ''}
    ${node.args.map((argument, i) => `const ${args[i]}=${write(argument)};`).join('')}
    let args;
    ${recipe.call === 'await' ? `if(${self}.notesCollections)${script.call(noteArguments, script.name(node), `args=[${args}]`)};` : ''}
    ${result}=${recipe.call === 'new' ? 'new ' : ''}${script.call(recipe.target, ...args)};
    let more=${recipe.dispose !== undefined && recipe.dispose !== false};
    ${recipe.dispose === undefined ? `try{more=${result}?.[${asyncSymbol}]||${result}?.[${syncSymbol}]${HAS_BARE_STREAMS ? `||${result}?._writableState` : ''}}catch{}` : ''}
    if(more||args${recipe.call === 'await' ? `||${script.call(isPromise, result)}` : ''})
      ${result}=${script.call(setUp, self, 'scope', result, `args??[${args}]`, 'caller')};
  }`;

  const listener = listenerOf(node);
  if (!listener) return code;
  const [who, what] = [script.name(listener), script.name(node)];
  const tell = (news: string): string => script.call(emit, who, news, what, 'scope', 'began');
  return `{
    const began=${script.call(now)};
    try${code}catch(error){${tell(script.call(failedTo, '"build"', 'error'))};throw error}
    if(${result}===${script.name(WAITING)})${script.call(endBuildLater, 'caller', what, 'scope', 'began', who)};
    else ${tell(script.name(WAS_BUILT))};
  }`;
}
