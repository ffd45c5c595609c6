// Merges the properties of several config files, and fills in environment variables.
import process from 'node:process';
import type { Problem } from '../../errors/error.ts';
import { quote } from '../../errors/words.ts';
import type { Report } from '../../modules/report.ts';
import { entriesOf, type Fields, isPlain, type Key } from '../../values/plain.ts';
import type { JsonRoute } from '../files/json.ts';
import { type ConfigFile, isConfigData, problemAt } from './file.ts';
import type { Config } from './format.ts';

/** The name of the data service that holds the properties. */
export const PROPERTIES = 'properties';

export const variableIn = (text: string): string | undefined => /^%env\.([^%]+)%$/.exec(text)?.[1];

export const unescaped = (text: string): string => text.replaceAll('%%', '%');

export function readVariable(name: string): string | undefined {
  const value = process.env[name];
  // `process.env` inherits `toString` and the like.
  return typeof value === 'string' ? value : undefined;
}

export const unsetVariable = (file: ConfigFile, route: JsonRoute, name: string): Problem =>
  problemAt(file, route, `reads the environment variable ${quote(name)}, which is not set.`);

/** The properties of all files as one object, or undefined if no file has any. */
export function gatherProperties(files: readonly ConfigFile[], report: Report): Fields | undefined {
  const layers = files.map((file) => (file.value as Config).properties).filter((each) => each !== undefined);
  if (layers.length === 0) return undefined;

  function fill(value: unknown, route: JsonRoute): unknown {
    if (typeof value === 'string') return fillText(value, route);
    if (!isConfigData(value)) return value;
    // An object that is reached twice is filled once. Otherwise the work could double at every level.
    if (!filled.has(value)) filled.set(value, fillParts(value, route));
    return filled.get(value);
  }

  function fillParts(data: Fields, route: JsonRoute): unknown {
    if (Array.isArray(data)) {
      const items = data.map((item, index) => fill(item, [...route, index]));
      return items.every((item, index) => item === data[index]) ? data : items;
    }
    const changed = entriesOf(data).flatMap(([key, item]) => {
      const next = fill(item, [...route, String(key)]);
      return Object.is(next, item) ? [] : [[key, next]];
    });
    return changed.length > 0 ? { ...data, ...Object.fromEntries(changed) } : data;
  }

  function fillText(text: string, route: JsonRoute): string | undefined {
    const name = variableIn(text);
    if (!name) return /^%%+env\./.test(text) ? unescaped(text) : text;
    const value = readVariable(name);
    if (value === undefined) report.add(() => unsetVariable(sourceOf(route), route, name));
    return value ?? text;
  }

  const sourceOf = (route: JsonRoute): ConfigFile =>
    files.findLast(
      ({ value }) => route.reduce((part, key) => Object(part)[key], value) !== undefined,
    ) as ConfigFile;

  const filled = new Map<unknown, unknown>();
  // Merged first, so that a variable need not be set if a later file replaces its property.
  return fill(layers.reduce(overlay), [PROPERTIES]) as Fields;
}

function overlay(under: Fields, over: Fields): Fields {
  const merged = new Map<Key, unknown>(entriesOf(under));
  for (const [key, value] of entriesOf(over)) {
    const earlier = merged.get(key);
    if (isMergeable(earlier) && isMergeable(value)) merged.set(key, overlay(earlier, value));
    else merged.set(key, value === undefined ? earlier : value);
  }
  return Object.fromEntries(merged);
}

const isMergeable = (value: unknown): value is Fields => isConfigData(value) && isPlain(value);
