import { BASIC_KINDS, FULL_VOCABULARY } from '../definitions/vocabulary.ts';
import { type Problem, problem, TenonError } from '../errors/error.ts';
import { quote, typeOf } from '../errors/words.ts';
import { foldConstants } from '../plan/constants.ts';
import { MINIFIED } from '../plan/convention.ts';
import { FULL_PLANNER } from '../plan/full/planner.ts';
import { link } from '../plan/link.ts';
import { report } from '../plan/node.ts';
import { UNRESOLVED } from '../plan/wire.ts';
import { compilerFor } from '../runtime/compile.ts';
import { Frame } from '../runtime/deferred.ts';
import type { Edition } from '../runtime/root.ts';
import type { Key } from '../values/plain.ts';

/** What `tenon-di` gives a container. `merge` and `compose` give it too, whatever their arguments had. */
export const FULL: Edition = {
  ...FULL_VOCABULARY,
  ...FULL_PLANNER,
  Frame,
  compilerFor,
};

/** What `tenon-di/mini` gives. All else it refuses: a need that went unchecked would be worse than none. */
export const MINI: Edition = {
  kindOf: (key, tag) =>
    BASIC_KINDS.get(tag) ?? refuse(key, `the factory ${typeof tag === 'string' ? quote(tag) : typeOf(tag)}`),
  checkNeeds: (key) => refuse(key, 'a need'),
  toFilter: (key) => refuse(key, 'a schema'),
  link(node) {
    const { key, recipe } = node;
    link(node);
    if (recipe.needs && 'need' in recipe.target) report(node, leftOut([], key, 'a need'));
    if (node.live) report(node, leftOut([], key, 'the live object', LIVE));
  },
  wire(node, { kind }) {
    report(node, leftOut([], node.key, `${kind}()`));
    return UNRESOLVED;
  },
  settle: foldConstants,
};

const LIVE = `A parameter that names no service gets it. ${MINIFIED}`;

const leftOut = (path: Key[], key: Key, what: string, fix = 'Import from "tenon-di".'): Problem =>
  problem('DEFINITION', path, `${quote(key)} uses ${what}, which tenon-di/mini leaves out.`, fix);

function refuse(key: Key, what: string): never {
  throw new TenonError(leftOut([key], key, what));
}
