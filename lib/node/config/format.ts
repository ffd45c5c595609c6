// Checks that a config file has the right keys, with values of the right types.
import * as v from 'valibot';
import type { Problem } from '../../errors/error.ts';
import { quote, typeOf } from '../../errors/words.ts';
import type { Report } from '../../modules/report.ts';
import { ARRAY, BOOLEAN, NAME, RECORD, type Rules } from '../../options/rules.ts';
import { ruleOf } from '../../options/table.ts';
import { type WrongField, wrongFieldsOf } from '../../options/wrong-fields.ts';
import type { BuildOptions } from '../../types/public/options.ts';
import { type Fields, isPlain } from '../../values/plain.ts';
import type { JsonRoute } from '../files/json.ts';
import { type ConfigFile, problemAt } from './file.ts';

// lib/load/config.schema.json says the same for editors, and a test holds the two together. Users' files name that
// schema by its path, so it must not move.

export interface Config {
  readonly properties?: Fields;
  readonly services?: Readonly<Record<string, ServiceConfig>>;
}

export interface ServiceConfig extends Pick<BuildOptions<unknown>, 'lifetime' | 'tags' | 'init' | 'dispose'> {
  readonly path: string;
  readonly export?: string;
  readonly constructorArgs?: readonly unknown[];
  readonly calls?: readonly { readonly method: string; readonly args?: readonly unknown[] }[];
  readonly isSingleton?: boolean;
}

const CONFIG: Rules = { $schema: NAME, properties: RECORD, services: RECORD };
const CALL: Rules = { method: NAME, args: ARRAY };
const SERVICE: Rules = {
  path: NAME,
  export: NAME,
  constructorArgs: ARRAY,
  calls: ARRAY,
  isSingleton: BOOLEAN,
  lifetime: ruleOf('lifetime'),
  tags: ruleOf('tags'),
  init: ruleOf('init'),
  dispose: ruleOf('dispose'),
};

/** Describes a wrong value. It avoids messages like "must be a string, but it is a string". */
function describeGiven({ field, value }: WrongField): string {
  if (value === '') return 'an empty string';
  return typeof value === 'string' && field === 'lifetime' ? 'another string' : typeOf(value);
}

function toProblem(file: ConfigFile, route: JsonRoute, fault: WrongField): Problem {
  const { field, value, expected, fix } = fault;
  if (!expected) return problemAt(file, route, `has an unknown key ${quote(field)}.`, fix, [...route, field]);
  if (value === undefined) return problemAt(file, route, `has no ${quote(field)}.`);
  return problemAt(file, [...route, field], `must be ${expected}, but it is ${describeGiven(fault)}.`, fix);
}

/** Reports every way in which a file departs from the format. If there is none, its value is a `Config`. */
export function checkFormat(file: ConfigFile, report: Report): void {
  function reportFaults(
    route: JsonRoute,
    record: unknown,
    rules: Rules,
    ...required: string[]
  ): record is Fields {
    if (!isPlain(record)) {
      report.add(() => problemAt(file, route, `must be an object, but it is ${typeOf(record)}.`));
      return false;
    }
    for (const fault of wrongFieldsOf(record, rules, required))
      report.add(() => toProblem(file, route, fault));
    return true;
  }

  function checkService(route: JsonRoute, service: unknown): void {
    if (!reportFaults(route, service, SERVICE, 'path')) return;
    const { isSingleton, lifetime, calls } = service;
    if (v.is(ruleOf('lifetime'), lifetime) && isSingleton === (lifetime !== 'singleton')) {
      const what = 'has an "isSingleton" that contradicts its "lifetime".';
      report.add(() => problemAt(file, route, what, 'Keep one of them.', [...route, 'isSingleton']));
    }
    if (!Array.isArray(calls)) return;
    for (const [index, call] of calls.entries()) {
      reportFaults([...route, 'calls', index], call, CALL, 'method');
    }
  }

  const { value } = file;
  if (!reportFaults([], value, CONFIG) || !isPlain(value.services)) return;
  for (const [name, service] of Object.entries(value.services)) checkService(['services', name], service);
}
