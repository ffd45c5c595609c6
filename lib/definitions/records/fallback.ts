// The suffix of a key that is used only if no other key matches.

/** A lookup of `repo` finds the key `repo (renamed)` if `repo` is not defined. See `byName`. */
export const FALLBACK = ' (renamed)';
