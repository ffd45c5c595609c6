export type * from '../types/vocabulary.ts';
