// The fields that a need record may have.
import * as v from 'valibot';
import { BOOLEAN, KEY, NEED, type Rules, SCHEMA } from '../options/rules.ts';

const KEYS = v.array(KEY, 'an array of names');

export const NEED_FIELDS: Rules = {
  value: SCHEMA,
  interface: NEED,
  optional: BOOLEAN,
  property: KEY,
  proxy: KEY,
};

export const INTERFACE_FIELDS: Rules = { methods: KEYS, getters: KEYS, setters: KEYS };
