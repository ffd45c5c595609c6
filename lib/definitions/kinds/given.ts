// The kinds that build nothing: values, aliases, inputs, externals and the container.
import type { Needs } from '../../needs/types.ts';
import { ANYTHING, REFERENCE } from '../../options/rules.ts';
import { type ArgumentSource, constant, identity, passing, type Recipe, UNNAMED } from '../records/recipe.ts';
import { WARNING } from '../records/record.ts';
import { toSource } from '../records/source.ts';
import { type CheckedRecord, kind } from './kind.ts';
import { checkNeeds, toFilter } from './schemas.ts';

/** The recipe of a service that tenon puts together from `args`, such as a list. `target` is tenon's own function. */
export const assembled = (
  tag: Recipe['tag'],
  record: CheckedRecord,
  target: Recipe['target'],
  args: ArgumentSource[],
): Recipe => ({
  tag,
  target,
  call: 'call',
  args,
  pure: true,
  dispose: record.dispose ?? false,
  tags: record.tags?.slice(),
  private: record.private,
  eager: record.eager,
});

export const valueKind = kind('value', { value: ANYTHING }, (record) => ({
  ...assembled('value', record, identity, [constant(record.value)]),
  lifetime: 'singleton',
  warning: record[WARNING] as string | undefined,
}));

export const aliasKind = kind('alias', { ref: REFERENCE }, (record, { key }) => ({
  ...assembled('alias', record, identity, [toSource(key, record.ref)]),
  eager: false,
}));

export const inputKind = kind('input', {}, (record, { key }) => ({
  ...assembled('input', record, identity, []),
  pure: false,
  lifetime: 'scoped',
  scope: record.scope ?? UNNAMED,
  input: {
    name: key,
    optional: record.optional === true,
    schema: record.schema,
    filter: record.schema ? toFilter(key, record.schema) : undefined,
  },
}));

export const containerKind = kind('container', {}, (record) => ({
  ...assembled('container', record, identity, []),
  pure: false,
  lifetime: 'singleton',
}));

export const externalKind = kind('external', {}, ({ need }, { key, extensions }) => {
  const needs = need && ({ [key]: need } as Needs);
  if (needs) checkNeeds(key, needs, extensions);
  return {
    ...passing('external', { kind: 'filler', name: key }),
    needs: () => needs,
    proxies: extensions.proxies,
  };
});
