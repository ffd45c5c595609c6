// Size limits. Beyond them tenon throws `LIMIT`, before the stack can overflow.

export const MAX_DEFINITIONS = 100_000;
export const MAX_CHAIN = 1000;
export const MAX_NESTING = 100;
/** A timer that is set for longer fires at once. */
export const LONGEST_DELAY = 2_147_483_647;
