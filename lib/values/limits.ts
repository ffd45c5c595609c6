export const MAX_DEFINITIONS = 100_000;
export const MAX_CHAIN = 1000;
export const MAX_NESTING = 100;
