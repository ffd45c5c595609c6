// When a service is compiled.

/** A service is compiled at this many builds. The tests also run with 1, to cover the compiled code. */
export const HOT = 50;
