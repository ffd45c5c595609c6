import type { Key } from '../values/plain.ts';
import { mark } from './marker.ts';
import type { Reference } from './types.ts';

export const ref = (key: Key): Reference => mark({ form: 'ref', key });
export const literal = (value: unknown): Reference => mark({ form: 'literal', value });
export const optional = (target: Reference, fallback?: unknown): Reference =>
  mark({ form: 'optional', target, fallback });
export const lazy = (target: Reference): Reference => mark({ form: 'lazy', target });
export const tagged = (tag: string): Reference => mark({ form: 'tagged', tag });
