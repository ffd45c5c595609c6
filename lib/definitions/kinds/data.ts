// The kind `data`: a checked, frozen copy of plain data.
import { failure } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import { ANYTHING } from '../../options/rules.ts';
import { listIssues, toChecker } from '../../schemas/checker.ts';
import { copyData } from '../../schemas/copy.ts';
import { isData, isEnvironment, isPure } from '../../schemas/data.ts';
import { type Fields, type Key, mapValues } from '../../values/plain.ts';
import type { Source } from '../records/recipe.ts';
import { findReferences } from '../records/source.ts';
import { assembled } from './given.ts';
import { kind } from './kind.ts';

export const dataKind = kind('data', { data: ANYTHING }, (record, { key }) => {
  const check = record.schema ? toChecker(key, record.schema, true) : undefined;
  const references: Source[] = [];
  const template = findReferences(key, record.data);
  const fill = snapshot(template);

  /** Copies the data now, so that a later change to the original is not seen, and leaves gaps for its references. */
  function snapshot(source: Source): (services: unknown[]) => unknown {
    if (source.kind === 'constant') {
      const copy = copyData(key, source.value, false);
      return () => copy;
    }
    if (source.kind !== 'array' && source.kind !== 'object') {
      const index = references.push(source) - 1;
      return (services) => services[index];
    }
    const items = source.items.map(snapshot);
    return (services): Fields | unknown[] => {
      const values = items.map((item) => item(services));
      return source.kind === 'array'
        ? values
        : Object.fromEntries(source.keys.map((name, i) => [name, values[i]]));
    };
  }

  function target(...services: unknown[]): unknown {
    const filled = fill(services);
    const data = isEnvironment(filled) ? { ...filled } : filled;
    const { value, issues } = check?.(data) ?? { value: data, issues: [] };
    if (issues.length > 0) {
      throw failure('NEED', [], `${quote(key)} does not fit its schema:${listIssues(issues)}`);
    }
    const kept = new Set(services);
    return copyData(key, check && kept.size > 0 ? restore(data, value, kept) : value, true, kept);
  }

  return assembled('data', record, target, references);
});

/**
 * A schema may replace a service inside the data with a plain copy, without its methods and state. This puts the
 * service back.
 */
function restore(given: unknown, output: unknown, services: ReadonlySet<unknown>): unknown {
  if (given === output || !isData(output)) return output;
  if (services.has(given)) return isPure(given) ? output : given;
  if (!isData(given)) return output;
  const inner = (item: unknown, name: Key | number): unknown => restore(given[name as Key], item, services);
  return Array.isArray(output) ? output.map(inner) : mapValues(output, inner);
}
