import { define } from './record.ts';
import type { Definition } from './types.ts';

export const asValue = (value: unknown, options?: object): Definition =>
  define({ factory: 'value', value }, options);
export const asClass = (Class: unknown, options?: object): Definition =>
  define({ factory: 'class', class: Class }, options);
export const asFunction = (make: unknown, options?: object): Definition =>
  define({ factory: 'function', function: make }, options);
export const asAlias = (ref: unknown, options?: object): Definition =>
  define({ factory: 'alias', ref }, options);
export const asInput = <T>(options?: object): Definition<T> => define({ factory: 'input' }, options);
export const asExternal = <T>(need?: unknown): Definition<T> => define({ factory: 'external', need });
export const asData = (data: unknown, options?: object): Definition =>
  define({ factory: 'data', data }, options);
export const asService = (options: object): Definition => define({ factory: 'service' }, options);
export const asList = (items: unknown, options?: object): Definition =>
  define({ factory: 'list', items }, options);
export const asRegistry = (items: unknown, options?: object): Definition =>
  define({ factory: 'registry', items }, options);
export const asFactory = (options: object): Definition => define({ factory: 'factory' }, options);
export const asSet = (options: object): Definition => define({ factory: 'set' }, options);
export const asChoice = (ref: unknown, items: unknown, options?: object): Definition =>
  define({ factory: 'choice', ref, items }, options);
