// The frozen record that a helper gives.
import { failure } from '../../errors/error.ts';
import { typeOf } from '../../errors/words.ts';
import { type Fields, isObject, isPlain } from '../../values/plain.ts';

// Registered, so that both module formats know each other's definitions.
const BRAND = /* @__PURE__ */ Symbol.for('tenon.definition');

/** The key of a loader's warning about a record. It is enumerable, so a copy with other options keeps the warning. */
export const WARNING = /* @__PURE__ */ Symbol.for('tenon.doubt');

/**
 * Freezes a helper's record. Its fields are checked when a container takes it, where the error can name the key.
 * The brand is not enumerable, so a spread copy counts as hand-written.
 */
export function define<Definition>(fields: Fields, options?: unknown): Definition {
  if (options !== undefined && !isPlain(options)) {
    const what = `The options of a ${fields.factory} definition must be an object, not ${typeOf(options)}.`;
    throw failure('DEFINITION', [], what);
  }
  const record = options ? { ...options, ...fields } : fields;
  return Object.freeze(Object.defineProperty(record, BRAND, { value: true })) as Definition;
}

/** True for a record that an `as…` helper built. */
export const isDefinition = (value: unknown): value is Fields =>
  isObject(value) && Object.hasOwn(value, BRAND);
