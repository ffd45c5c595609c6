// When a service is compiled.

/** How many builds of a service pay for compiling it. The tests also run with 1, to cover the compiled code. */
export const HOT = 50;
