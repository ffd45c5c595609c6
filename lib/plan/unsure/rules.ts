// Gathers the warnings: services that may not get what their authors meant. A strict check reports them as `UNSURE`.
import type { Found } from '../../container/lookup.ts';
import type { ArgumentSource } from '../../definitions/records/recipe.ts';
import { type Problem, problem, under } from '../../errors/error.ts';
import { quote, suggest } from '../../errors/words.ts';
import { authoredSourceOf } from '../../reader/signature/signature.ts';
import { isData, partsOf } from '../../schemas/data.ts';
import { problemsIn } from '../check/prepare.ts';
import { isRequest } from '../graph/node.ts';
import type { Node } from '../graph/state.ts';
import { findFor } from '../link/reference.ts';
import { warnOfArguments } from './arguments.ts';
import { type Warning, warnOfLateReads } from './late-reads.ts';

const USUAL_FIX = 'Destructure what it needs, list that in args, or add dynamic: true.';

/** The warning about a planned node, if there is one. It is worked out only on demand, never while planning. */
export function warningsOf(node: Node): Problem[] {
  const { dynamic, pure } = node.recipe;
  if (dynamic || isRequest(node)) return [];
  if (node.recipe.warning) return [problem('UNSURE', [], node.recipe.warning)];
  const warning =
    !pure && (warnOfArguments(node) ?? warnOfLateReads(node) ?? warnOfText(node) ?? warnOfMethods(node));
  return warning ? [problem('UNSURE', [], `${quote(node.key)} ${warning[0]}.`, warning[1] ?? USUAL_FIX)] : [];
}

/** Every problem of the given nodes and, if `strict`, every warning. */
export const problemsAndWarningsIn = (nodes: readonly Node[], strict: boolean | undefined): Problem[] => [
  ...problemsIn(nodes),
  ...(strict ? nodes.flatMap((node) => warningsOf(node).map((each) => under([node.key], each))) : []),
];

/** Warns of `dispose: 'clsoe'`. Only a near miss counts, since an instance may have methods that its class lacks. */
function warnOfMethods({ recipe: { builds, commit, dispose, steps = [] } }: Node): Warning | undefined {
  const { prototype } = Object(builds);
  for (const method of prototype ? [commit, dispose, ...steps.map((step) => step.method)] : []) {
    if (
      typeof method !== 'string' ||
      method in prototype ||
      authoredSourceOf(builds as object).includes(method)
    )
      continue;
    const meant = suggest(method, Object.getOwnPropertyNames(prototype));
    if (meant) return [`names the method ${quote(method)}, which its class does not have`, meant];
  }
  return undefined;
}

/** Warns of `args: [{ db: '#db' }]`: inside an array or an object, `'#db'` is only text. */
function warnOfText(node: Node): Warning | undefined {
  const { args = [], dependencies, steps = [], tag } = node.recipe;
  const written = tag === 'class' || tag === 'function' ? args : [];
  const name = [...written, ...(dependencies?.values() ?? []), ...steps.flatMap((step) => step.args)]
    .flatMap((source) => nestedIn(source, false))
    .flatMap((value) => (typeof value === 'string' && value[0] === '#' ? value.slice(1) : []))
    .find((each) => findFor(node, each));
  if (name === undefined) return undefined;
  const { path } = findFor(node, name) as Found;
  // The message names only the service, because the rest of the text may be a secret.
  const key = quote(name.slice(0, name.length - ['', ...path].join('.').length));
  return [
    `gets a nested "#" string as text, and not as the service ${key}`,
    `Write ref(${key}), or literal() around the text.`,
  ];
}

function nestedIn(source: ArgumentSource, isNested: boolean): unknown[] {
  if ('items' in source) return source.items.flatMap((item) => nestedIn(item, true));
  if (source.kind !== 'constant' || source.literal) return [];
  const inside = [...partsOf(source.value)].filter(isData).flatMap((part) => Object.values(part));
  return isNested ? [source.value, ...inside] : inside;
}
