// Turns the arguments in a config file into references.
import { asFunction } from '../../definitions/helpers.ts';
import { literal, ref } from '../../definitions/records/references.ts';
import { quote, suggest } from '../../errors/words.ts';
import type { Report } from '../../modules/report.ts';
import { MAX_NESTING } from '../../values/limits.ts';
import { type Fields, isPlain } from '../../values/plain.ts';
import type { JsonRoute } from '../files/json.ts';
import { deepCopy } from './copy.ts';
import { type ConfigFile, problemAt } from './file.ts';
import { PROPERTIES, readVariable, unescaped, unsetVariable, variableIn } from './properties.ts';

/** The properties and services of all the files of one load, and the report for its problems. */
export interface LoadContext {
  readonly properties: Fields | undefined;
  readonly services: ReadonlyMap<string, unknown>;
  readonly report: Report;
}

/** Turns an argument from a config file, such as `"@db"` or `"%port%"`, into an argument for a definition. */
export function toArgument(
  file: ConfigFile,
  route: JsonRoute,
  written: unknown,
  known: LoadContext,
): unknown {
  if (typeof written !== 'string') return written;
  if (written.startsWith('@@')) return literal(written.slice(1));
  if (written.startsWith('%%')) return literal(unescaped(written));
  if (written.startsWith('@')) return toService(file, route, written.slice(1), known);
  return /^%[^%]+%$/.test(written) ? toProperty(file, route, written, known) : literal(written);
}

/** A name that no file defines is not a problem here, because code may still add it to the container. */
function toService(file: ConfigFile, route: JsonRoute, name: string, known: LoadContext): unknown {
  const { services, properties, report } = known;
  const isDefined = (key: string): boolean =>
    services.has(key) || (key === PROPERTIES && Boolean(properties));
  if (isDefined(name)) return ref(name);
  if (name === '') {
    report.add(() => problemAt(file, route, 'is an @ with no name.', 'Write @@ for the sign itself.'));
  }

  // If `db` is defined, the container would read `@db.host` as a path into `db`.
  const holder = prefixesOf(name).find(isDefined);
  if (holder !== undefined) {
    const fix =
      holder === PROPERTIES
        ? 'Write a property between % signs.'
        : `An @ names a whole service, never a part of ${quote(holder)}.`;
    report.add(() => problemAt(file, route, `needs the service ${quote(name)}, which is not defined.`, fix));
  }
  return ref(name);
}

const prefixesOf = (name: string): string[] =>
  name
    .split('.', MAX_NESTING)
    .map((_, count, parts) => parts.slice(0, count).join('.'))
    .slice(1);

function toProperty(
  file: ConfigFile,
  route: JsonRoute,
  written: string,
  { properties, report }: LoadContext,
): unknown {
  const name = written.slice(1, -1);
  const { value, fix } = lookUpProperty(properties ?? {}, name);
  if (value !== undefined) {
    // A reference, and not the value, so that `override` can replace the properties.
    const source = ref(`${PROPERTIES}.${name}`);
    if (typeof value !== 'object' || value === null) return source;
    return asFunction(deepCopy, { args: [source], lifetime: 'transient', dispose: false });
  }

  const variable = variableIn(written);
  const text = variable && readVariable(variable);
  if (!variable) {
    report.add(() =>
      problemAt(file, route, `needs the property ${quote(name)}, which is not defined.`, fix?.()),
    );
  } else if (text === undefined) report.add(() => unsetVariable(file, route, variable));
  return literal(text);
}

function lookUpProperty(properties: Fields, name: string): { value?: unknown; fix?(): string | undefined } {
  const keys = name.split('.');
  let value: unknown = properties;
  for (const [depth, key] of keys.entries()) {
    const holder: Fields = Object(value);
    if (isPlain(holder) ? !Object.hasOwn(holder, key) : !(key in holder)) {
      const isDotted = Object.hasOwn(holder, keys.slice(depth).join('.'));
      const nest = 'A dot steps into an object: nest the property, and leave dots out of its key.';
      return { fix: () => (isDotted ? nest : suggest(key, Object.keys(holder))) };
    }
    value = holder[key];
  }
  return { value, fix: () => 'Its key is there, but its value is undefined.' };
}
