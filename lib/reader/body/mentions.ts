// Walks a function's statements to find each mention of a name, and whether that mention is certain to run.

import { giveUp } from '../signature/tokens.ts';
import { ASSIGNS, type Code, endsExpression, followsOperand, isWritten, type Token, textAt } from './code.ts';

/**
 * When a mention runs.
 * - `first`: before the function has done anything else.
 * - `certain`: always, unless something throws.
 * - `maybe`: only under a condition.
 * - `later`: in an inner function.
 */
export type Timing = 'first' | 'certain' | 'maybe' | 'later';

export interface Mention {
  readonly at: number;
  readonly timing: Timing;
  /** True inside a function declaration, which the code above it may call. */
  readonly hoisted: boolean;
  /** True inside a pattern or parentheses that are assigned to, as in `[name] = list`. */
  readonly written: boolean;
  /** Where the pattern starts, if the mention is unpacked: `const { db } = name`. */
  readonly pattern: number | undefined;
}

interface LexicalScope {
  shadows?: boolean;
}

/** The context of the code that is being walked. */
interface Place {
  readonly timing: Timing;
  readonly block: LexicalScope;
  readonly function: LexicalScope;
  /** Set where a name is being declared, not used. It is the scope that the name is declared in. */
  readonly declares?: LexicalScope;
  readonly written?: boolean;
  readonly hoisted?: boolean;
}

// `eval` and `with` can change the meaning of a name, and a `\u` escape can hide a name.
const HIDES_NAMES = /^(?:eval|with) \($|^[\w$]*\\u/;
const BRANCHES = /^(?:&&|\|\||\?[?.]?)=?$/;

const maybe = (place: Place): Place => (place.timing === 'later' ? place : { ...place, timing: 'maybe' });
const asOperand = (place: Place): Place => ({ ...place, declares: undefined, written: false });

/** The mentions of a parameter, of `arguments` or of a property such as `.deps`, in the order of the text. */
export function mentionsOf(code: Code, name: string): Mention[] {
  const mentions: Mention[] = [];
  let at = 1;
  let hasActed = false;
  let mayHaveLeft = false;

  const token = (): Token => code.tokens[at] ?? giveUp();
  const sees = (pattern: RegExp): boolean => pattern.test(textAt(code, at));
  const skips = (text: string): boolean => textAt(code, at) === text && ++at > 0;

  function word(place: Place, pattern?: number): void {
    if (token().text === name) {
      const { declares, hoisted = false, written = false } = place;
      const ifReached = mayHaveLeft ? 'maybe' : hasActed ? 'certain' : 'first';
      const timing = place.timing === 'certain' ? ifReached : place.timing;
      if (declares) declares.shadows = true;
      else mentions.push({ at, timing, hoisted, written, pattern });
    }
    at++;
  }

  /** Walks a scope. If the scope declares its own variable with the same name, its mentions are dropped. */
  function scoped(walk: (scope: LexicalScope) => void): void {
    const { length } = mentions;
    const scope: LexicalScope = {};
    walk(scope);
    if (scope.shadows) mentions.length = length;
  }

  /** Repeats `walk` from an opening bracket to its closing bracket. */
  function inside(walk: () => void): void {
    const { end } = token();
    for (at++; at < end; ) {
      const from = at;
      walk();
      if (at === from) at++;
    }
    if (at++ !== end) giveUp();
  }

  const items = (place: Place): void => inside(() => expression(place));
  const statements = (place: Place): void => inside(() => statement(place));
  const block = (place: Place): void => scoped((block) => statements({ ...place, block }));

  function statement(place: Place): void {
    if (sees(/^\{/)) block(place);
    else if (sees(/^(?:if|for|while|switch)$/)) scoped((block) => headed({ ...place, block }));
    else if (skips('do')) {
      statement(maybe(place));
      at++;
      items(maybe(place));
      skips(';');
    } else if (skips('try')) {
      block(maybe(place));
      if (sees(/^catch$/)) scoped((block) => headed({ ...maybe(place), block }));
      if (skips('finally')) block(maybe(place));
    } else if (sees(/^(?:function|class)$/) || (textAt(code, at + 1) === 'function' && skips('async'))) {
      definition({ ...place, hoisted: true });
    } else {
      const leaves = skips('return') || skips('throw');
      if (!leaves || !token().startsLine) expressions(place);
      mayHaveLeft ||= leaves && place.timing !== 'later';
      // A labelled statement can be left early by `break`.
      if (!skips(';') && skips(':') && !sees(/^\}/)) statement(maybe(place));
    }
  }

  /** An `if`, `for`, `while`, `switch` or `catch`. At most the first clause in its parentheses is certain to run. */
  function headed(place: Place): void {
    const keyword = token().text;
    at++;
    skips('await');
    let head = keyword === 'while' ? maybe(place) : place;
    if (keyword === 'catch') head = { ...place, declares: place.block };
    if (sees(/^\(/)) {
      inside(() => {
        expressions(head);
        head = maybe(place);
      });
    }
    statement(maybe(place));
    if (keyword === 'if' && skips('else')) statement(maybe(place));
  }

  function expressions(outer: Place): void {
    const scope = sees(/^var$/) ? outer.function : outer.block;
    const place = skips('var') || skips('let') || skips('const') ? { ...outer, declares: scope } : outer;
    do expression(place);
    while (skips(','));
  }

  function expression(outer: Place): void {
    const start = at;
    let place = outer;
    let acts = false;
    for (let ternaries = 0; at === start ? !sees(/^[,;)\]}]$/) : !endsExpression(code, at); ) {
      const { text, end } = token();
      if (text === ':' && !ternaries--) break;
      if (text === '?') ternaries++;
      acts ||= /^(?:await|yield)$/.test(text) || (ASSIGNS.test(text) && !place.declares);

      if (text === 'function' || text === 'class') definition(place);
      else if (textAt(code, end + 1) === '=>') inner(place);
      else if (end > at) bracket(place);
      else word(place, patternBefore(start, outer));

      if (ASSIGNS.test(text) || text === 'in') place = asOperand(place);
      if (BRANCHES.test(text)) place = maybe(place);
    }
    hasActed ||= acts && place.timing !== 'later';
  }

  /**
   * Finds the pattern in `const { db } = deps` or `({ db } = deps);`. Any other assignment does not count: in
   * `use({ db } = deps)`, the whole of `deps` is passed on.
   */
  function patternBefore(start: number, { declares }: Place): number | undefined {
    const from = name[0] === '.' ? at - 1 : at;
    if (textAt(code, start) !== '{' || code.tokens[start]?.end !== from - 2) return undefined;
    const standsAlone = /^[;{}]\($/.test(textAt(code, start - 2) + textAt(code, start - 1));
    return textAt(code, from - 1) === '=' && (declares || standsAlone) ? start : undefined;
  }

  function bracket(outer: Place): void {
    const { text, end } = token();
    const isApplied = followsOperand(code, at) && text !== '{' && !outer.declares;
    const written = !isApplied && !outer.declares && (outer.written || isWritten(code, at, end));
    // A pattern runs its defaults only when they are needed.
    const place = written || outer.declares ? maybe(outer) : outer;
    (text === '{' ? members : items)({ ...place, written });
    hasActed ||= isApplied && text !== '[' && outer.timing !== 'later';
  }

  /** The inside of an object, a pattern or a class. */
  function members(place: Place): void {
    inside(() => {
      if (sees(/^\[/)) items(asOperand(place));
      else if (sees(/^\(/)) inner(place);
      else if (sees(/^\{/)) scoped((scope) => statements({ ...place, block: scope, function: scope }));
      else if (skips(':') || skips('...')) expression(place);
      else if (skips('=')) expression(asOperand(place));
      else if (/^[,}=]$/.test(textAt(code, at + 1))) word(place);
    });
  }

  /** Walks a function or a class from its keyword. If its own name is the name searched for, that is a mention. */
  function definition(place: Place): void {
    const isClass = skips('class');
    while (!sees(isClass ? /^\{/ : /^\(/) || textAt(code, at - 1) === 'extends') {
      if (isClass && sees(/^(?:function|class)$/)) giveUp();
      if (token().end > at) bracket(maybe(place));
      else word(maybe(place));
    }
    if (isClass) members({ ...place, timing: 'later' });
    else inner(place);
  }

  function inner(outer: Place): void {
    scoped((scope) => {
      scope.shadows = name === 'arguments' && textAt(code, token().end + 1) !== '=>';
      const place: Place = { timing: 'later', block: scope, function: scope, hoisted: outer.hoisted };
      parameters({ ...place, declares: scope });
      scoped((scope) => body({ ...place, block: scope, function: scope }));
    });
  }

  function parameters(place: Place): void {
    (sees(/^\(/) ? items : word)(place);
    skips('=>');
  }

  const body = (place: Place): void => (sees(/^\{/) ? statements : expression)(place);

  if (code.tokens.some(({ text }, i) => HIDES_NAMES.test(`${text} ${textAt(code, i + 1)}`))) giveUp();
  const own: LexicalScope = {};
  const place: Place = { timing: 'certain', block: own, function: own };
  if (sees(/^class$/)) definition(place);
  else {
    parameters({ ...maybe(place), declares: {} });
    body(place);
  }
  return own.shadows ? giveUp() : mentions;
}
