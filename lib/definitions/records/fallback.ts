// The mark of a name that gives way to any other.

/** The key `repo (renamed)` answers to `repo` wherever nothing else does. */
export const FALLBACK = ' (renamed)';
